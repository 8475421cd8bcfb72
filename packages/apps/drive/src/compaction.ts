import { type Compaction, HashloomError } from '@hashloom/interface'
import { Draft } from './draft.ts'
import { remove } from './edits.ts'
import { storedNodes } from './nodes.ts'
import { changesOf, keyOf, toOperations } from './operation.ts'
import { parsePath, quote } from './paths.ts'

/** A seal lists the keys that it erases, and has to fit in a block. */
const MAX_ERASED = 20_000

/**
 * What is left of a path is its versions that nothing replaces. A removal need not stay: it names what it takes away,
 * which is dropped with it, and has no effect on a version that comes late.
 */
export const driveCompaction: Compaction = {
  split: (operation) => (operation.value as unknown[]).map((change) => ({ ...operation, key: null, value: [change] })),
  reduce(operations) {
    const replaced = new Set(operations.flatMap(({ operation }) => changesOf(operation)[0]!.replaces))
    return operations.flatMap((stamped) => {
      const change = changesOf(stamped.operation)[0]!
      if (change.put === undefined || replaced.has(`${stamped.digest}/${stamped.part}`)) return []
      if (change.replaces.length === 0) return [stamped]
      const [stored] = stamped.operation.value as object[]
      return [{ ...stamped, operation: { ...stamped.operation, value: [{ ...stored, replaces: [] }] } }]
    })
  },
  async remove(input, db) {
    const path = parsePath(input as string)
    let keys: string[] = []
    await db.append(async (state) => {
      const draft = new Draft(storedNodes(state))
      await remove(draft, path, true, true)
      const changes = await draft.changes()
      keys = changes.filter(({ put }) => put === undefined).map(keyOf)
      if (keys.length <= MAX_ERASED) return toOperations(changes, false, { time: Date.now() })
      throw new HashloomError('ERR_LIMIT', `${quote(path)} holds over ${MAX_ERASED} paths; erase its parts one by one`)
    })
    return [...new Set([keyOf({ path }), keyOf({ path, directory: true }), ...keys])]
  },
}
