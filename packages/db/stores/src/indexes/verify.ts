import type { AbortOptions, StoreReader } from '@hashloom/interface'
import { type IndexRow, rowsOf } from './definition.ts'
import type { Indexed } from './records.ts'
import { indexesOf, LISTED } from './upkeep.ts'

/** Whether each record has all its rows. One too many does no harm, since a query checks what a row leads to. */
export async function verifyIndexes(
  state: StoreReader,
  records: AsyncIterable<readonly [key: string, indexed: Indexed]>,
  options?: AbortOptions,
): Promise<boolean> {
  const indexes = (await indexesOf(state, options)).filter(({ complete }) => complete)
  if (indexes.length === 0) return true
  for await (const [key, indexed] of records) {
    const listed = new Set(((await state.table<IndexRow[]>(LISTED).get(key)) ?? []).map((row) => JSON.stringify(row)))
    for (const index of indexes) {
      for (const row of (indexed(index.version ?? 0) ?? []).flatMap((value) => rowsOf(index, key, value))) {
        if (!listed.has(JSON.stringify(row)) || (await state.table(row[0]).get(row[1])) !== key) return false
      }
    }
  }
  return true
}
