import { createHash } from 'node:crypto'
import { compareKeys } from '@hashloom/repository'
import type { Leaf } from '../operation.ts'
import { childOf, nameOf, parentOf } from '../paths.ts'
import type { Comparison } from './behind.ts'
import type { Folder } from './folder.ts'
import { type Content, cameFrom, sameContent } from './memory.ts'
import type { FolderEvent } from './types.ts'

// Each path has three contents: what was last agreed on, what is on disk, and what the drive has. A push carries the
// difference of the first two to the drive, and a pull that of the first and the last to the disk.

export interface Difference {
  readonly path: string
  readonly from: Content | undefined
  readonly to: Content | undefined
}

export function eventOf(direction: 'push' | 'pull', { path, from, to }: Difference): FolderEvent {
  const kind = to === undefined ? 'removed' : from === undefined ? 'added' : 'changed'
  return { direction, kind, path: (to ?? from) === 'directory' ? `${path}/` : path }
}

/**
 * What was agreed on for a path of the drive. A conflict's copy is none. Where the drive is behind, it is the drive's
 * version if the folder has had that one, and else nothing.
 */
export function baseOf(folder: Folder, path: string, comparison: Comparison | undefined): Content | undefined {
  const known = folder.memory.known.get(path)
  if (known === undefined || known.copyOf !== undefined) return undefined
  if (!comparison?.ahead.has(path)) return known.content
  return comparison.remote.get(path)?.find(({ entry }) => cameFrom(known, entry))?.content
}

export function isIntactCopy(folder: Folder, path: string): boolean {
  const known = folder.memory.known.get(path)
  return known?.copyOf !== undefined && sameContent(known.content, folder.local.get(path)?.content)
}

/** Additions with parents first, then removals with children first: so a directory is not kept for a child that goes. */
function ordered(differences: Difference[]): Difference[] {
  const sorted = differences.sort((a, b) => compareKeys(a.path, b.path))
  const leaves = ({ from, to }: Difference): boolean => to === undefined || from === 'directory'
  return [...sorted.filter((each) => !leaves(each)), ...sorted.filter(leaves).reverse()]
}

/** The comparison may be left out if the drive is known not to be behind. */
export function localChanges(folder: Folder, comparison: Comparison | undefined): Difference[] {
  const differences: Difference[] = []
  for (const path of new Set([...folder.local.keys(), ...folder.memory.known.keys()])) {
    const [from, to] = [baseOf(folder, path, comparison), folder.local.get(path)?.content]
    // A copy whose version the drive has lost is all that is left of it, so it becomes a file like any other.
    const staysHere = isIntactCopy(folder, path) && !comparison?.ahead.has(path)
    if (!sameContent(from, to) && !staysHere && !folder.isLeftOut(path)) differences.push({ path, from, to })
  }
  return ordered(differences)
}

export function remoteChanges(folder: Folder, comparison: Comparison): Difference[] {
  const { remote } = comparison
  const differences: Difference[] = []
  for (const path of new Set([...remote.keys(), ...folder.memory.known.keys()])) {
    const [from, to] = [baseOf(folder, path, comparison), remote.get(path)?.[0]?.content]
    if (!sameContent(from, to) && !folder.isLeftOut(path)) differences.push({ path, from, to })
  }
  return ordered(differences)
}

/** The paths whose content is as it was agreed, and whose mode or time has been changed here, or was never noted. */
export function localMetadata({ shown, memory, local }: Folder): string[] {
  return [...shown].flatMap(([path, now]) => {
    const known = memory.known.get(path)
    if (known === undefined || known.copyOf !== undefined || !sameContent(known.content, local.get(path)?.content))
      return []
    return now !== known.shown ? [path] : []
  })
}

/** The paths at which the drive has another mode or time for the content that is here. A change made here goes first. */
export function remoteMetadata(folder: Folder, { remote }: Comparison): string[] {
  const changedHere = new Set(localMetadata(folder))
  return [...(folder.settings.metadata ? remote : [])].flatMap(([path, [version]]) => {
    const known = folder.memory.known.get(path)
    if (version?.metadata === undefined || known === undefined || known.metadata === version.metadata) return []
    const same =
      sameContent(version.content, folder.local.get(path)?.content) && sameContent(version.content, known.content)
    return same && !(changedHere.has(path) && known.shown !== undefined) && !folder.isLeftOut(path) ? [path] : []
  })
}

/** `a/report (conflict 1a2b3c4d).txt`. The name follows from the content, so every replica picks the same. */
export function copyPath(path: string, { cid }: Leaf): string {
  const [, stem = '', extension = ''] = /^(.+?)(\.[^.]{1,16})?$/s.exec(nameOf(path))!
  const mark = ` (conflict ${createHash('sha256').update(cid.bytes).digest('hex').slice(0, 8)})`
  const characters = [...stem].slice(0, 255)
  while (Buffer.byteLength(characters.join('') + mark + extension) > 255) characters.pop()
  return childOf(parentOf(path), characters.join('') + mark + extension)
}
