import type { AbortOptions, StoreReader } from '@hashloom/interface'
import { type Leaf, type Metadata, sameLeaf } from './operation.ts'
import { childOf, nameOf, parentOf } from './paths.ts'

/** What one change put at a path. */
export interface Version extends Metadata {
  /** The entry's digest and the change's position in it. Unlike the hash, it is the same for a re-encoded entry. */
  readonly id: string
  /** Text that sorts as the changes do. The greatest wins. */
  readonly order: string
  readonly hash: string
  readonly author: string
  /** Absent in the mark of a directory. */
  readonly leaf?: Leaf
}

/** One path: its versions that nothing replaces, winner first, and how many paths lie directly below it. */
export interface PathNode {
  readonly versions: readonly Version[]
  readonly children: number
}

export const ABSENT: PathNode = { versions: [], children: 0 }

export function exists(node: PathNode): boolean {
  return node.versions.length > 0 || node.children > 0
}

/** A directory takes the name from a file, and lasts as long as anything is in it. */
export function isDirectory(node: PathNode): boolean {
  return node.children > 0 || node.versions.some(({ leaf }) => leaf === undefined)
}

/** One version for each different content, winner first. */
export function leavesOf({ versions }: PathNode): (Version & { readonly leaf: Leaf })[] {
  const leaves = versions.filter((version): version is Version & { leaf: Leaf } => version.leaf !== undefined)
  return leaves.filter(({ leaf }, index) => leaves.findIndex((other) => sameLeaf(other.leaf, leaf)) === index)
}

export function inConflict(node: PathNode): boolean {
  return leavesOf(node).length + Number(isDirectory(node)) > 1
}

export interface NodeReader {
  get(path: string, options?: AbortOptions): Promise<PathNode>
  /** By name. */
  children(directory: string, options?: AbortOptions): AsyncIterable<[path: string, node: PathNode]>
}

export interface NodeWriter extends Pick<NodeReader, 'get'> {
  set(path: string, node: PathNode, before: PathNode): void | Promise<void>
}

/** Each directory is a table, so that listing one reads no other, even in an encrypted database. */
export function directoryTable(directory: string): string {
  return `/${directory}`
}

export function storedNodes(state: StoreReader): NodeReader {
  return {
    async get(path, options) {
      const node = await state.table<PathNode>(directoryTable(parentOf(path))).get(nameOf(path), options)
      return path === '' ? { versions: [], children: 1 } : (node ?? ABSENT)
    },
    async *children(directory, options) {
      for await (const { key, value } of state.table<PathNode>(directoryTable(directory)).range({}, options)) {
        yield [childOf(directory, key), value]
      }
    },
  }
}

/** Everything below `directory`, parents first. */
export async function* descendants(
  nodes: NodeReader,
  directory: string,
  options?: AbortOptions,
): AsyncGenerator<[string, PathNode]> {
  for (const pending = [directory]; pending.length > 0; ) {
    for await (const child of nodes.children(pending.pop()!, options)) {
      if (child[1].children > 0) pending.push(child[0])
      yield child
    }
  }
}

/** Sets the versions of a path, and tells its ancestors if that makes it come or go. */
export async function setVersions(
  nodes: NodeWriter,
  path: string,
  before: PathNode,
  versions: readonly Version[],
): Promise<void> {
  let node: PathNode = { ...before, versions: versions.toSorted((a, b) => (a.order < b.order ? 1 : -1)) }
  for (;;) {
    await nodes.set(path, node, before)
    const step = Number(exists(node)) - Number(exists(before))
    path = parentOf(path)
    if (step === 0 || path === '') return
    before = await nodes.get(path)
    node = { ...before, children: before.children + step }
  }
}
