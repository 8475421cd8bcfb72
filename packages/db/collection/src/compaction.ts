import type { Compaction, Stamped } from '@hashloom/interface'
import { checkedKey, keyText } from '@hashloom/stores/queries'
import type { TrailFormat } from './api.ts'
import { type Append, appendOf, type Edits, isAppend, operationOf } from './format.ts'
import { fold } from './merge/apply.ts'
import { reduceEdits } from './merge/reduce.ts'
import { valueOfRecord, versionOfRecord } from './merge/resolve.ts'
import { emptyState, type RecordState, stands } from './merge/state.ts'
import { Schema } from './schema.ts'
import { countOf, reduceAppends } from './trails.ts'
import { Writer } from './writing/transaction.ts'

/** One record's operations, sorted into its edits and its appends. */
function sorted(operations: readonly Stamped[]): { edits: Stamped[]; appends: Stamped[]; state(): RecordState } {
  const edits = operations.filter(({ operation }) => !isAppend(operation))
  return {
    edits,
    appends: operations.filter(({ operation }) => isAppend(operation)),
    state: () => (edits[0] ? fold(keyText((edits[0].operation.value as Edits).edits[0]!.key), edits) : emptyState()),
  }
}

/** `formats` are those whose trails are merged. Any other keeps all its deltas. */
export function compactionWith(formats: ReadonlyMap<string, TrailFormat>): Compaction {
  return {
    split(operation) {
      if (isAppend(operation)) return [operation]
      const { by, edits } = operation.value as Edits
      return edits.map((edit) => operationOf(by, [edit]))
    },
    reduce(operations) {
      if (operations.length < 2) return operations
      const { edits, appends, state } = sorted(operations)
      if (appends.length === 0) return reduceEdits(edits)
      return [...reduceEdits(edits), ...reduceAppends(appends, state(), formats)].sort((a, b) =>
        a.order < b.order ? -1 : 1,
      )
    },
    standsFor: countOf,
    async remove(key, db) {
      const checked = checkedKey(key)
      await new Writer(db, new Schema(db.options)).write(async (drafts) => (await drafts.open(checked)).erase())
      return [keyText(checked)]
    },
    // The edits that survive still hold values that were overwritten, which a copy's readers are not to see.
    restate(operations) {
      const { edits, appends, state } = sorted(operations)
      const record = state()
      const [value, version] = [valueOfRecord(record), versionOfRecord(record)]
      if (value === undefined) return []
      const {
        by,
        edits: [last],
      } = edits.at(-1)!.operation.value as Edits
      const { key, at } = last!
      const standing = appends.map(({ operation }) => operation.value as Append).filter(({ on }) => stands(record, on))
      return [
        operationOf(by, [{ key, at, steps: [{ do: 'put', value, ...(version > 0 && { version }) }] }]),
        ...standing.map((append) => appendOf(key, { ...append, on: { [by]: at } })),
      ]
    },
  }
}
