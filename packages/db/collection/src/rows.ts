// The state of each record is kept in a row, so that a read or a write never goes through the record's history.
import { encodeValue } from '@hashloom/cbor'
import type { AbortOptions, StoreReader, Table, TableReader, Version } from '@hashloom/interface'
import type { Key } from '@hashloom/stores'
import { type Edit, editOf, isAppend } from './format.ts'
import { fold } from './merge/apply.ts'
import { hashOfRecord, valueOfRecord, versionOfRecord } from './merge/resolve.ts'
import type { RecordState } from './merge/state.ts'

export interface Row extends RecordState {
  readonly key: Key
}

/** A record that has had one put and nothing else. Most stay so, and this is much quicker to write and to read. */
type Untouched = readonly [
  key: Key,
  by: string,
  at: number,
  hash: string,
  version: number,
  value: Record<string, unknown>,
]

export type Stored = Row | Untouched

/** What a record's state shows. */
export interface Merged {
  readonly key: Key
  readonly hash: string
  /** Its schema version. */
  readonly version: number
  readonly value: Record<string, unknown>
}

/** Deleted records have a table of their own, so that a scan does not have to step over them. */
export const PRESENT = 'records'
export const ABSENT = 'deleted'

/** From this many records on, it pays to ask once whether any is deleted. */
const MANY = 8

/** The rows of both tables. */
export class Rows<Kind extends TableReader<Stored> = Table<Stored>> {
  readonly present: Kind
  readonly absent: Kind
  #noneAbsent = false

  constructor(state: { table<Value>(name: string): TableReader<Value> }) {
    this.present = state.table(PRESENT) as Kind
    this.absent = state.table(ABSENT) as Kind
  }

  /** Says how many different records are about to be read, each before it is written. */
  async expect(count: number): Promise<void> {
    if (count < MANY) return
    for await (const _ of this.absent.range({ limit: 1 })) return
    this.#noneAbsent = true
  }

  async get(key: string): Promise<Row | undefined> {
    const stored = (await this.present.get(key)) ?? (this.#noneAbsent ? undefined : await this.absent.get(key))
    return stored && expanded(stored)
  }
}

/** The row of a new record, if this edit leaves it untouched. */
export function untouched({ key, at, seen, steps }: Edit, by: string, hash: string): Untouched | undefined {
  const step = steps[0]!
  if (steps.length > 1 || seen !== undefined || step.do !== 'put' || step.took !== undefined) return undefined
  return [key, by, at, hash, step.version ?? 0, step.value]
}

export function expanded(stored: Stored): Row {
  if ('root' in stored) return stored
  const [key, by, at, hash, version, value] = stored
  const write = { by, at, value: encodeValue(value), ...(version > 0 && { version }) }
  return { key, root: { writes: [write] }, heads: [{ by, at, hash }] }
}

/** Undefined if the record is absent. The value of an untouched record is the row's own, and no copy. */
export function mergedOf(stored: Stored | undefined): Merged | undefined {
  if (stored === undefined) return undefined
  if (!('root' in stored)) return { key: stored[0], hash: stored[3], version: stored[4], value: stored[5] }
  const value = valueOfRecord(stored)
  return value && { key: stored.key, hash: hashOfRecord(stored), version: versionOfRecord(stored), value }
}

export function isPresent(row: RecordState | undefined): boolean {
  return row?.root.writes !== undefined
}

/** The entries that edit a record, oldest first. */
export async function versionsOf(state: StoreReader, key: string, options?: AbortOptions): Promise<Version[]> {
  const versions: Version[] = []
  for await (const version of state.versions(key, options)) if (!isAppend(version.operation)) versions.push(version)
  return versions.reverse()
}

/** The row that these versions make. */
export function rowOf(key: string, versions: readonly Version[]): Row | undefined {
  return versions[0] && { key: editOf(versions[0].operation, key).key, ...fold(key, versions) }
}
