// Keeps the state of each record in a row, so that a read or a write never goes through the record's history.
import type { AbortOptions, StoreChange, StoreReader, StoreWriter, Version } from '@hashloom/interface'
import type { Key } from '@hashloom/stores'
import { type Indexed, indexKeeper, keyText, picked, sameValue, verifyIndexes } from '@hashloom/stores/queries'
import { type Edits, editOf } from './format.ts'
import { addIncrement, applyEdit, fold } from './merge/apply.ts'
import { valueOfRecord, versionOfRecord } from './merge/resolve.ts'
import { emptyState, type RecordState } from './merge/state.ts'

export interface Row extends RecordState {
  readonly key: Key
}

/** Deleted records have a table of their own, so that a scan does not have to step over them. */
export const PRESENT = 'records'
const ABSENT = 'deleted'

export async function readRow(state: StoreReader, key: string): Promise<Row | undefined> {
  return (await state.table<Row>(PRESENT).get(key)) ?? state.table<Row>(ABSENT).get(key)
}

/** Oldest first. */
export async function versionsOf(state: StoreReader, key: string, options?: AbortOptions): Promise<Version[]> {
  const versions: Version[] = []
  for await (const version of state.versions(key, options)) versions.push(version)
  return versions.reverse()
}

/** The row that these versions make. */
export function rowOf(key: string, versions: readonly Version[]): Row | undefined {
  return versions[0] && { key: editOf(versions[0].operation, key).key, ...fold(key, versions) }
}

export function isPresent(row: RecordState | undefined): boolean {
  return row?.root.writes !== undefined
}

/** The `index` of the store type. */
export async function takeIn({ hash, operation, counts }: StoreChange, state: StoreWriter): Promise<void> {
  const { by, edits } = operation.value as Edits
  const keepRows = await indexKeeper(state)
  const [present, absent] = [state.table<Row>(PRESENT), state.table<Row>(ABSENT)]
  for (const edit of edits) {
    const key = keyText(edit.key)
    const before = await readRow(state, key)
    const from = before && (isPresent(before) ? present : absent)
    let row: Row | undefined = before ?? { key: edit.key, ...emptyState() }
    const applied = counts && applyEdit(row, by, edit, hash).every((increment) => addIncrement(row!, increment))
    if (!applied) row = rowOf(key, await versionsOf(state, key))

    const to = row && (isPresent(row) ? present : absent)
    if (from !== to) await from?.delete(key)
    await to?.set(key, row!)
    await keepRows?.(key, asStored(row), from !== present)
  }
}

/** What a record is indexed by where no `migrate` is at hand. */
export function asStored(row: RecordState | undefined): Indexed {
  const value = row && valueOfRecord(row)
  if (value === undefined) return () => []
  const stored = versionOfRecord(row!)
  return (version) => (version <= stored ? [value] : undefined)
}

/** The `verify` of the store type. */
export async function verifyRows(state: StoreReader, options?: AbortOptions): Promise<boolean> {
  let expected = 0
  for await (const { key } of state.keys({}, options)) {
    const row = rowOf(key, await versionsOf(state, key, options))
    if (!sameValue(row, await state.table(isPresent(row) ? PRESENT : ABSENT).get(key))) return false
    if (isPresent(row)) expected++
  }
  const rows = (): AsyncIterable<{ key: string; value: Row }> => state.table<Row>(PRESENT).range({}, options)
  for await (const _ of rows()) expected--
  const records = picked(rows(), {}, ({ key, value }) => [key, asStored(value)] as const)
  return expected === 0 && verifyIndexes(state, records, options)
}
