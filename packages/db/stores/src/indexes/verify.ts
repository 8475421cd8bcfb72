import type { AbortOptions, StoreReader } from '@hashloom/interface'
import { itemOf } from '../keyed.ts'
import { type IndexRow, rowsOf } from './definition.ts'
import { declared, LISTED } from './upkeep.ts'

/** Whether each document has all its rows. One too many does no harm, since a query checks what a row leads to. */
export async function verifyIndexes(state: StoreReader, options?: AbortOptions): Promise<boolean> {
  const indexes = (await declared(state, options))?.indexes.filter(({ complete }) => complete) ?? []
  if (indexes.length === 0) return true
  for await (const version of state.keys({}, options)) {
    const { key } = version
    const item = itemOf(version)
    const listed = new Set(((await state.table<IndexRow[]>(LISTED).get(key)) ?? []).map((row) => JSON.stringify(row)))
    for (const row of item ? indexes.flatMap((index) => rowsOf(index, key, item.value)) : []) {
      if (!listed.has(JSON.stringify(row)) || (await state.table(row[0]).get(row[1])) !== key) return false
    }
  }
  return true
}
