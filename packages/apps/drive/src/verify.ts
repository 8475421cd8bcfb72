import type { AbortOptions, StoreReader } from '@hashloom/interface'
import { CONFLICTS, REPLACED, type Replaced, replacedRow, versionsOf } from './indexing.ts'
import { descendants, inConflict, storedNodes, type Version } from './nodes.ts'
import { sameLeaf } from './operation.ts'

/** Whether the tables are what the entries make them. It counts rather than lists, so that its memory stays flat. */
export async function verifyTables(state: StoreReader, options?: AbortOptions): Promise<boolean> {
  const nodes = storedNodes(state)
  const replaced = state.table<Replaced>(REPLACED)
  const left = { versions: 0, replacements: 0, conflicts: 0 }

  for await (const entry of state.entries({}, options)) {
    for (const [change, version] of await versionsOf(entry, state)) {
      for (const id of new Set(change.replaces)) {
        if ((await replaced.get(replacedRow(change, id))) === undefined) return false
        left.replacements++
      }
      if (change.put === undefined) continue
      const row = await replaced.get(replacedRow(change, version.id))
      const found = row ? row.version : (await nodes.get(change.path)).versions.find(({ id }) => id === version.id)
      if (!found || !sameVersion(found, version)) return false
      if (row === undefined) left.versions++
    }
  }
  for await (const { value } of replaced.range({}, options)) left.replacements -= value.by

  for await (const [path, node] of descendants(nodes, '', options)) {
    let children = 0
    if (node.children !== 0) for await (const _ of nodes.children(path, options)) children++
    if (children !== node.children || inConflict(node) !== ((await state.table(CONFLICTS).get(path)) === true))
      return false
    left.versions -= node.versions.length
    left.conflicts += Number(inConflict(node))
  }
  for await (const _ of state.table(CONFLICTS).range({}, options)) left.conflicts--
  return Object.values(left).every((count) => count === 0)
}

function sameVersion(a: Version, b: Version): boolean {
  if (a.id !== b.id || a.order !== b.order || a.hash !== b.hash || a.author !== b.author) return false
  if (a.leaf === undefined || b.leaf === undefined) return a.leaf === b.leaf
  return sameLeaf(a.leaf, b.leaf) && a.leaf.size === b.leaf.size && a.leaf.tsize === b.leaf.tsize
}
