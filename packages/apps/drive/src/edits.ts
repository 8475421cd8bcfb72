import { HashloomError } from '@hashloom/interface'
import type { Draft } from './draft.ts'
import { descendants, exists, isDirectory, leavesOf, type PathNode, type Version } from './nodes.ts'
import { type Leaf, type Metadata, sameLeaf } from './operation.ts'
import { checkPath, childOf, isWithin, nameOf, notFound, parentOf, quote } from './paths.ts'

// What each call of a drive does to a draft. Paths have been parsed.

const isLeaf = ({ leaf }: Version): boolean => leaf !== undefined
const isMark = ({ leaf }: Version): boolean => leaf === undefined
const all = (): boolean => true
const none = (): boolean => false

function refuseTop(path: string, verb: string): void {
  if (path === '') throw new HashloomError('ERR_INVALID', `cannot ${verb} the top directory`)
}

async function existing(draft: Draft, path: string): Promise<PathNode> {
  const node = await draft.get(path)
  if (!exists(node)) throw notFound(path)
  return node
}

/** Parents that are missing come into being with their child, so a writer needs no right to them. */
async function checkParents(draft: Draft, path: string): Promise<void> {
  for (let parent = parentOf(path); parent !== ''; parent = parentOf(parent)) {
    const node = await draft.get(parent)
    if (isDirectory(node)) return
    if (exists(node)) throw new HashloomError('ERR_NOT_DIRECTORY', `${quote(parent)} is not a directory`)
  }
}

/** A directory that was there only for its last child would go with it. */
async function keepParent(draft: Draft, path: string): Promise<void> {
  const parent = parentOf(path)
  if (parent !== '' && !isDirectory(await draft.get(parent))) await draft.edit(parent, none, {})
}

async function subtree(draft: Draft, directory: string): Promise<[string, PathNode][]> {
  const found: [string, PathNode][] = []
  for await (const each of descendants(draft, directory)) found.push(each)
  return found
}

/** A file that is given no mode keeps the one that it had, as on a disk. */
export async function write(draft: Draft, path: string, leaf: Leaf, { mode, mtime }: Metadata = {}): Promise<void> {
  const node = await draft.get(path)
  if (isDirectory(node)) throw new HashloomError('ERR_NOT_FILE', `${quote(path)} is a directory`)
  await checkParents(draft, path)
  const file = leaf.target === undefined
  await draft.edit(path, isLeaf, { leaf, ...(file && { mode: mode ?? leavesOf(node)[0]?.mode, mtime }) })
}

export async function mkdir(draft: Draft, path: string, { mode }: Metadata = {}): Promise<void> {
  const node = await draft.get(path)
  if (isDirectory(node)) return
  if (exists(node)) throw new HashloomError('ERR_EXISTS', `${quote(path)} exists, and is not a directory`)
  await checkParents(draft, path)
  await draft.edit(path, none, { mode })
}

/** It does nothing unless the path still holds `of`. A version that is in conflict with it stays. */
export async function setMetadata(draft: Draft, path: string, given: Metadata, of: Leaf | 'directory'): Promise<void> {
  refuseTop(path, 'change')
  const node = await draft.get(path)
  const old = isDirectory(node) ? node.versions.find(isMark) : leavesOf(node)[0]
  const leaf = old?.leaf
  if (!(of === 'directory' ? isDirectory(node) : leaf && sameLeaf(leaf, of))) return
  const put = { leaf, mode: given.mode ?? old?.mode, mtime: leaf && (given.mtime ?? old?.mtime) }
  if (leaf?.target !== undefined || (put.mode === old?.mode && put.mtime === old?.mtime)) return
  await draft.edit(
    path,
    (version) => (leaf ? version.leaf !== undefined && sameLeaf(version.leaf, leaf) : isMark(version)),
    put,
  )
}

/** A file that a directory was hiding stays, and takes the name. */
export async function remove(draft: Draft, path: string, recursive: boolean, force: boolean): Promise<void> {
  refuseTop(path, 'remove')
  if (force && !exists(await draft.get(path))) return
  const node = await existing(draft, path)
  if (node.children > 0) {
    if (!recursive && !force)
      throw new HashloomError(
        'ERR_INVALID',
        `${quote(path)} is a directory that is not empty; remove it with recursive`,
      )
    for (const [inner] of await subtree(draft, path)) await draft.edit(inner, all)
  }
  await draft.edit(path, isDirectory(node) ? isMark : isLeaf)
  await keepParent(draft, path)
}

/** Into `target` if that is a directory. Conflicts move with their paths. */
export async function move(draft: Draft, from: string, target: string): Promise<void> {
  refuseTop(from, 'move')
  const node = await existing(draft, from)
  const to = target !== from && isDirectory(await draft.get(target)) ? childOf(target, nameOf(from)) : target
  if (to === from) return
  await checkParents(draft, to)
  if (isWithin(to, from)) throw new HashloomError('ERR_INVALID', `cannot move ${quote(from)} into itself`)
  const there = await draft.get(to)
  if (isDirectory(node) ? exists(there) : isDirectory(there))
    throw new HashloomError('ERR_EXISTS', `${quote(to)} exists`)

  const moving = node.children > 0 ? await subtree(draft, from) : []
  moving.unshift([from, isDirectory(node) ? { ...node, versions: node.versions.filter(isMark) } : node])
  for (const [path, each] of moving) {
    const destination = to + path.slice(from.length)
    checkPath(destination)
    await draft.edit(destination, isLeaf, ...leavesOf(each).reverse(), ...each.versions.filter(isMark).slice(0, 1))
    await draft.edit(path, ({ id }) => each.versions.some((version) => version.id === id))
  }
  await keepParent(draft, from)
}

/** Keeps one content. It is written anew, so that two people who choose differently make a conflict and lose nothing. */
export async function resolve(draft: Draft, path: string, chosen: Leaf | 'directory' | undefined): Promise<void> {
  const node = await existing(draft, path)
  if (isDirectory(node)) {
    if (typeof chosen !== 'object') return path === '' ? undefined : draft.edit(path, isLeaf)
    throw new HashloomError(
      'ERR_EXISTS',
      `a directory has the name ${quote(path)}; move or remove it, and the file takes its place`,
    )
  }
  const kept = leavesOf(node).find(
    ({ leaf }) => chosen === undefined || (chosen !== 'directory' && sameLeaf(leaf, chosen)),
  )
  if (kept === undefined) throw new HashloomError('ERR_NOT_FOUND', `${quote(path)} has no such version now`)
  if (leavesOf(node).length > 1) await draft.edit(path, isLeaf, kept)
}

/** A change to a copy of the drive. It replaces only what the copy had, so what others did meanwhile is a conflict. */
export async function update(
  draft: Draft,
  path: string,
  from: Leaf | 'directory' | undefined,
  to: Leaf | 'directory' | undefined,
  { mode, mtime }: Metadata = {},
): Promise<void> {
  refuseTop(path, 'change')
  const before = await draft.get(path)
  const holds = ({ leaf }: Version, content: typeof from): boolean =>
    content === 'directory'
      ? leaf === undefined
      : leaf !== undefined && content !== undefined && sameLeaf(leaf, content)
  const drop = (version: Version): boolean => holds(version, from) && !holds(version, to)
  const there =
    to === 'directory'
      ? isDirectory(before)
      : before.versions.some((version) => holds(version, to) && !before.versions.some(drop))
  // A writer that carries no modes leaves a file the one that it had.
  const put =
    to === 'directory' ? { mode } : { leaf: to, mode: mode ?? before.versions.filter(isLeaf).find(drop)?.mode, mtime }
  if (to === undefined || there) await draft.edit(path, drop)
  else await draft.edit(path, (version) => drop(version) || holds(version, to), put)
  if (exists(before)) await keepParent(draft, path)
}
