import type { AbortOptions } from '@hashloom/interface'
import type { Key, KeyedItem } from '../keyed.ts'
import type { Range } from '../range.ts'
import type { Term } from './terms.ts'

/** `eq` fixes the first field, or, as a list, the first few. The bounds and `prefix` apply to the field after them. */
export interface IndexQuery extends Range<Term> {
  /** The value of the first field, or the values of the first few. */
  readonly eq?: Term | readonly Term[] | undefined
  /** The field after those of `eq` has one of these values. The bounds then apply to the field after that. */
  readonly in?: readonly Term[] | undefined
  /** Only text that starts with this. */
  readonly prefix?: string | undefined
}

/** Which records to give. */
export interface Query<Value = unknown> extends IndexQuery {
  /** For an index of words, in place of the other conditions: the records that have all words of this text. */
  readonly search?: string | undefined
  /** Only those that pass this test too. It is applied before `limit`, and must not wait or change the record. */
  readonly filter?: ((value: Value) => unknown) | undefined
}

/** What `page` takes. */
export interface PageQuery<Value = unknown> extends Query<Value> {
  /** The `next` of the page before, which had the same query. */
  readonly after?: string | undefined
}

/** Some records, and where to go on. */
export interface Page<Item> {
  /** In the order of the index. */
  readonly items: Item[]
  /** The `after` of the following page: text that is fit for a URL. Undefined on the last page. */
  readonly next: string | undefined
}

/** A result that follows the database. It has the shape that React's `useSyncExternalStore` takes. */
export interface Live<Result> {
  /** Calls `listener` when the first result is there, and whenever it changes. Returns the function that ends this. */
  subscribe(listener: () => void): () => void
  /**
   * Undefined until the first result is there, and then the same object until the result changes. Never change it. It
   * throws if the query has failed.
   */
  getSnapshot(): Result | undefined
}

/** The queries of documents and collections. In place of an index, `null` goes by the keys of all records. */
export interface Queries<Value, Name extends string = string, Item = KeyedItem<Value, Key>> {
  /** Up to `limit` records, all as of one moment. */
  page(index: Name | null, query?: PageQuery<Value>): Promise<Page<Item>>
  /** How many records `find` would give. It reads the index alone, unless there is a `filter`. */
  count(index: Name | null, query?: Query<Value>): Promise<number>
  /** The records that `page` would give, kept up to date while anyone subscribes. Items that have not changed stay identical. */
  live(index: Name | null, query?: Omit<Query<Value>, keyof AbortOptions>): Live<readonly Item[]>
  /** What `count` would give, kept up to date. */
  liveCount(index: Name | null, query?: Omit<Query<Value>, keyof AbortOptions>): Live<number>
  /** One record, kept up to date. It is null while the record is absent. */
  liveRecord(key: Key): Live<Item | null>
}

type Opaque = string | number | bigint | boolean | ArrayBufferView | { readonly multihash: unknown }

/** The dotted paths into a record, or into any member of a union. `Lists` says whether a path may go through an array. */
export type FieldPath<Value, Lists extends boolean = false, Depth extends 0[] = []> = Depth['length'] extends 6
  ? string
  : unknown extends Value
    ? string
    : Value extends Opaque | null | undefined
      ? never
      : Value extends readonly (infer Member)[]
        ? Lists extends true
          ? FieldPath<Member, Lists, [...Depth, 0]>
          : never
        : {
            [Name in keyof Value & string]: Name | `${Name}.${FieldPath<Value[Name], Lists, [...Depth, 0]>}`
          }[keyof Value & string]

/** An `IndexDefinition` that names only fields which records of this type have. */
export type IndexOf<Value> =
  | FieldPath<Value, true>
  | readonly FieldPath<Value, true>[]
  | { readonly words: FieldPath<Value, true> | readonly FieldPath<Value, true>[] }
