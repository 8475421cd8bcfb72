import type { AbortOptions, BlockReader, BlockWriter } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { FANOUT, type Item, readSubtrees, type Subtree } from './format.ts'

/** A log that is only read needs no `putMany`. */
export type SearchBlocks = BlockReader & Partial<BlockWriter>

/** The hashes of a subtree's words, by slot. */
export type Vocabulary = readonly Uint32Array[]

/** A subtree that was made in this process keeps its words until its parent's filters are built from them. */
export interface Child extends Subtree {
  readonly vocabulary?: Vocabulary | undefined
}

/** The subtrees of one height that have no parent yet. Versions share it, and fill in the half that it lacks. */
export interface Finger {
  readonly size: number
  link?: CID | undefined
  children?: readonly Child[] | undefined
}

/** One version of a log: a tree of full subtrees, held by the spine that leads to its newest end. */
export interface Tree {
  readonly blocks: SearchBlocks
  readonly bucketSize: number
  readonly length: number
  readonly fields: readonly string[]
  readonly fingers: readonly Finger[]
  readonly tail: readonly Item[]
}

export function subtreeSize({ bucketSize }: Pick<Tree, 'bucketSize'>, height: number): number {
  let size = bucketSize
  for (let level = 0; level < height; level++) size *= FANOUT
  return size
}

export async function childrenOf(tree: Tree, height: number, options: AbortOptions): Promise<readonly Child[]> {
  const finger = tree.fingers[height]
  if (finger === undefined || finger.size === 0) return []
  finger.children ??= await readSubtrees(tree.blocks, finger.link!, finger.size, subtreeSize(tree, height), options)
  return finger.children
}
