import type { StoreChange, StoreReader, StoreWriter } from '@hashloom/interface'
import {
  directoryTable,
  exists,
  inConflict,
  isDirectory,
  type NodeWriter,
  setVersions,
  storedNodes,
  type Version,
} from './nodes.ts'
import { type Change, changesOf, keyOf, leafOf, metadataOf } from './operation.ts'
import { nameOf, parentOf } from './paths.ts'
import { noteEncrypted } from './private.ts'

/** Paths whose link in the cached tree may be out of date. */
export const STALE = 'stale'
export const CONFLICTS = 'conflicts'
export const REPLACED = 'replaced'

/** How many changes that count replace a version. It is kept here, since it returns if they all stop counting. */
export interface Replaced {
  readonly by: number
  readonly version: Version | null
}

export function replacedRow(change: Change, id: string): string {
  return `${keyOf(change)}\0${id}`
}

function nodeWriter(state: StoreWriter): NodeWriter {
  return {
    get: storedNodes(state).get,
    async set(path, node, before) {
      const table = state.table(directoryTable(parentOf(path)))
      await (exists(node) ? table.set(nameOf(path), node) : table.delete(nameOf(path)))
      if (!isDirectory(node) || !isDirectory(before)) await state.table(STALE).set(path, true)
      if (inConflict(node) === inConflict(before)) return
      await (inConflict(node) ? state.table(CONFLICTS).set(path, true) : state.table(CONFLICTS).delete(path))
    },
  }
}

async function apply(state: StoreWriter, change: Change, version: Version, counts: boolean): Promise<void> {
  const nodes = nodeWriter(state)
  const table = state.table<Replaced>(REPLACED)
  const rowOf = (id: string): string => replacedRow(change, id)
  const before = await nodes.get(change.path)
  const live = new Map(before.versions.map((each) => [each.id, each]))
  // A change reaches only the set that its key names, since that is all that a grant has covered.
  const take = (id: string): Version | null => {
    const found = live.get(id)
    return found && (found.leaf === undefined) === (change.directory === true) && live.delete(id) ? found : null
  }

  for (const id of new Set(change.replaces)) {
    const row = await table.get(rowOf(id))
    const by = (row?.by ?? 0) + (counts ? 1 : -1)
    if (by > 0) await table.set(rowOf(id), { by, version: row?.version ?? take(id) })
    else {
      await table.delete(rowOf(id))
      if (row?.version) live.set(id, row.version)
    }
  }
  if (change.put !== undefined) {
    const row = await table.get(rowOf(version.id))
    if (row !== undefined) await table.set(rowOf(version.id), { by: row.by, version: counts ? version : null })
    else if (counts) live.set(version.id, version)
    else take(version.id)
  }
  await setVersions(nodes, change.path, before, [...live.values()])
}

/** Each change of an entry, with the version that it makes if it puts one. */
export async function versionsOf(
  { hash, order, operation, part }: Pick<StoreChange, 'hash' | 'order' | 'operation' | 'part'>,
  { log }: StoreReader,
): Promise<[Change, Version][]> {
  const { digest, author } = (await log.get(hash))!
  return changesOf(operation).map((change, index) => {
    const position = part ?? index
    const version = {
      id: `${digest}/${position}`,
      order: `${order}/${String(position).padStart(6, '0')}`,
      hash,
      author,
      ...metadataOf(change),
    }
    return [change, typeof change.put === 'object' ? { ...version, leaf: leafOf(change.put) } : version]
  })
}

/** A version is live if its entry counts, and no change that counts replaces it. That holds in any order of arrival. */
export async function indexEntry(entry: StoreChange, state: StoreWriter): Promise<void> {
  for (const [change, version] of await versionsOf(entry, state)) {
    await apply(state, change, version, entry.counts)
    if (version.leaf?.encrypted) await noteEncrypted(state, version.leaf)
  }
}
