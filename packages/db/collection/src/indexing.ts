// Keeps the rows of the records, and those of their indexes, in step with the entries.
import type { AbortOptions, StoreChange, StoreReader, StoreWriter, TableReader } from '@hashloom/interface'
import { type Indexed, indexKeeper, keyText, picked, sameValue, verifyIndexes } from '@hashloom/stores/queries'
import { type Edits, effectOf, isAppend } from './format.ts'
import { addIncrement, applyEdit } from './merge/apply.ts'
import { emptyState } from './merge/state.ts'
import { expanded, isPresent, mergedOf, Rows, rowOf, type Stored, untouched, versionsOf } from './rows.ts'

/** The `index` of the store type. */
export async function takeIn({ hash, operation, counts, first }: StoreChange, state: StoreWriter): Promise<void> {
  if (isAppend(operation)) return
  const { by, edits } = operation.value as Edits
  const keepIndexes = await indexKeeper(state)
  const rows = new Rows(state)
  const { present, absent } = rows

  async function store(key: string, wasPresent: boolean, row: Stored | undefined): Promise<void> {
    const to = row && ('root' in row && !isPresent(row) ? absent : present)
    if (wasPresent ? to !== present : to !== absent) await (wasPresent ? present : absent).delete(key)
    await to?.set(key, row!)
    await keepIndexes?.(key, asStored(row), !wasPresent)
  }

  async function refold(key: string): Promise<void> {
    await store(key, (await present.get(key)) !== undefined, rowOf(key, await versionsOf(state, key)))
  }

  if (!first) await rows.expect(edits.length)
  for (const edit of edits) {
    const key = keyText(edit.key)
    const before = counts && !first ? await rows.get(key) : undefined
    const flat = counts && before === undefined ? untouched(edit, by, hash) : undefined
    if (flat !== undefined) {
      await present.set(key, flat)
      if (keepIndexes) await keepIndexes(key, asStored(flat), true)
      continue
    }
    const wasPresent = isPresent(before)
    const row = before ?? { key: edit.key, ...emptyState() }
    if (counts && applyEdit(row, by, edit, hash).every((increment) => addIncrement(row, increment))) {
      await store(key, wasPresent, row)
    } else await (state.later?.(key, () => refold(key)) ?? refold(key))
  }
}

/** What a record is indexed by where no `migrate` is at hand. */
export function asStored(row: Stored | undefined): Indexed {
  const merged = mergedOf(row)
  if (merged === undefined) return () => []
  return (version) => (version <= merged.version ? [merged.value] : undefined)
}

/** The `verify` of the store type. It goes by the entries, so that one with many records is read once. */
export async function verifyRows(state: StoreReader, options?: AbortOptions): Promise<boolean> {
  const rows = new Rows<TableReader<Stored>>(state)
  let expected = 0
  for await (const { hash, operation } of state.entries({}, options)) {
    for (const key of effectOf(operation)!.keys!) {
      if ((await state.newest(key))?.hash !== hash) continue
      const row = rowOf(key, await versionsOf(state, key, options))
      const stored = await (isPresent(row) ? rows.present : rows.absent).get(key)
      if (!sameValue(row, stored && expanded(stored))) return false
      if (isPresent(row)) expected++
    }
  }
  for await (const _ of rows.present.range({}, options)) expected--
  const records = picked(rows.present.range({}, options), {}, ({ key, value }) => [key, asStored(value)] as const)
  return expected === 0 && verifyIndexes(state, records, options)
}
