import type { Compaction } from '@hashloom/interface'
import { checkedKey, keyText } from '@hashloom/stores/queries'
import { type Edits, operationOf } from './format.ts'
import { fold } from './merge/apply.ts'
import { reduceEdits } from './merge/reduce.ts'
import { valueOfRecord, versionOfRecord } from './merge/resolve.ts'
import { Schema } from './schema.ts'
import { Writer } from './writing/transaction.ts'

export const compaction: Compaction = {
  split(operation) {
    const { by, edits } = operation.value as Edits
    return edits.map((edit) => operationOf(by, [edit]))
  },
  reduce: reduceEdits,
  async remove(key, db) {
    const checked = checkedKey(key)
    await new Writer(db, new Schema(db.options)).write(async (drafts) => (await drafts.open(checked)).erase())
    return [keyText(checked)]
  },
  // The edits that survive still hold values that were overwritten, which a copy's readers are not to see.
  restate(versions) {
    const { by, edits } = versions.at(-1)!.operation.value as Edits
    const { key, at } = edits[0]!
    const state = fold(keyText(key), versions)
    const [value, version] = [valueOfRecord(state), versionOfRecord(state)]
    if (value === undefined) return []
    return [operationOf(by, [{ key, at, steps: [{ do: 'put', value, ...(version > 0 && { version }) }] }])]
  },
}
