import { createHash } from 'node:crypto'
import type { AbortOptions } from '@hashloom/interface'
import { compareKeys } from '@hashloom/repository'
import { type Leaf, leafOf } from '../operation.ts'
import { childOf, nameOf, parentOf } from '../paths.ts'
import { type Folder, type FolderDrive, sameContent } from './folder.ts'
import type { Content } from './memory.ts'

// Each path has three contents: what was last agreed on, what is on disk, and what the drive has. A push carries the
// difference of the first two to the drive, and a pull that of the first and the last to the disk.

export interface Difference {
  readonly path: string
  readonly from: Content | undefined
  readonly to: Content | undefined
}

/** The contents of each path in the drive, the one in the tree first. */
export type Remote = ReadonlyMap<string, readonly Content[]>

export async function readRemote(drive: FolderDrive, folder: Folder, options: AbortOptions): Promise<Remote> {
  const remote = new Map<string, Content[]>()
  for await (const { path, versions } of drive.versions(options)) {
    if (folder.isLeftOut(path.slice(1))) continue
    remote.set(
      path.slice(1),
      versions.map((version) => (version.type === 'directory' ? 'directory' : leafOf(version))),
    )
  }
  return remote
}

/** What was agreed on for a path of the drive. A conflict's copy is none. */
function baseOf(folder: Folder, path: string): Content | undefined {
  const known = folder.memory.known.get(path)
  return known?.copyOf === undefined ? known?.content : undefined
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

export function localChanges(folder: Folder): Difference[] {
  const differences: Difference[] = []
  for (const path of new Set([...folder.local.keys(), ...folder.memory.known.keys()])) {
    const [from, to] = [baseOf(folder, path), folder.local.get(path)?.content]
    if (!sameContent(from, to) && !isIntactCopy(folder, path) && !folder.isLeftOut(path))
      differences.push({ path, from, to })
  }
  return ordered(differences)
}

export function remoteChanges(folder: Folder, remote: Remote): Difference[] {
  const differences: Difference[] = []
  for (const path of new Set([...remote.keys(), ...folder.memory.known.keys()])) {
    const [from, to] = [baseOf(folder, path), remote.get(path)?.[0]]
    if (!sameContent(from, to) && !folder.isLeftOut(path)) differences.push({ path, from, to })
  }
  return ordered(differences)
}

/** `a/report (conflict 1a2b3c4d).txt`. The name follows from the content, so every replica picks the same. */
export function copyPath(path: string, { cid }: Leaf): string {
  const [, stem = '', extension = ''] = /^(.+?)(\.[^.]{1,16})?$/s.exec(nameOf(path))!
  const mark = ` (conflict ${createHash('sha256').update(cid.bytes).digest('hex').slice(0, 8)})`
  const characters = [...stem].slice(0, 255)
  while (Buffer.byteLength(characters.join('') + mark + extension) > 255) characters.pop()
  return childOf(parentOf(path), characters.join('') + mark + extension)
}
