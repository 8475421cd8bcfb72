import type { AbortOptions, KeyRange, StoreReader, StoreWriter } from '@hashloom/interface'
import type { Key, KeyedItem } from '../keyed.ts'

/** A record as a query gives it. */
export type Found = KeyedItem<unknown, Key>

/**
 * The values that one record is to be found by, in an index for this schema version. Undefined if only a handle of
 * that version can tell.
 */
export type Indexed = (version: number) => readonly unknown[] | undefined

/** How one handle reads the records of a store type. A `key` here is what `keyText` gives. */
export interface Records {
  /** The schema version that it upgrades records to, or 0. */
  readonly version: number
  /** Whether it leaves out some records that an index holds, so that a count has to read them. */
  readonly hides: boolean
  /** Whether `find` has to give the records of one moment. Otherwise it gives each as it is when it is reached. */
  readonly atomic: boolean
  /** Undefined if the record is absent. */
  get(state: StoreReader, key: string): Promise<Found | undefined>
  /** The records in a range of keys. */
  scan(state: StoreReader, range: KeyRange, options?: AbortOptions): AsyncIterable<Found>
  /** The key of every record in the range that may have rows in an index. */
  keys(state: StoreReader, range: KeyRange, options?: AbortOptions): AsyncIterable<string>
  /** The record as it was without the entries in `later`, and then after each of them. */
  stages(state: StoreReader, key: string, later: ReadonlySet<string>): AsyncIterable<Found | undefined>
  /** What the rows of a record are made from. */
  indexed(state: StoreWriter, key: string): Promise<Indexed>
}
