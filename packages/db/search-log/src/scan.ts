import type { AbortOptions } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import { FANOUT, type Item, readBucket, readElement, readSubtrees, type Subtree } from './format.ts'
import { matches, mayMatch, type Term } from './query.ts'
import { childrenOf, subtreeSize, type Tree } from './tree.ts'

/** An element that a search has found. */
export interface Found<Element = unknown> {
  /** A copy of what was appended. */
  readonly element: Element
  /** Its position in the log, from 0. */
  readonly index: number
}

export interface ScanOptions extends AbortOptions {
  /** The indexes to look at: `from` is included, and `to` is not. */
  readonly from: number
  readonly to: number
  readonly terms: readonly Term[]
  readonly reverse: boolean
}

interface Run {
  readonly items: readonly Item[]
  readonly start: number
}

/** The buckets that may hold a match, in order. */
async function* buckets(tree: Tree, { from, to, terms, reverse, signal }: ScanOptions): AsyncGenerator<Run> {
  const options = { signal }
  const pace = createPacer()
  const ordered = <T>(list: T[]): T[] => (reverse ? list.reverse() : list)
  const wanted = (start: number, count: number): boolean => start < to && start + count > from

  async function open(subtree: Subtree, start: number): Promise<AsyncIterable<Run> | Run[]> {
    if (!(await mayMatch(tree, subtree, terms, options))) return []
    if (subtree.count === tree.bucketSize) return [{ items: await readBucket(tree.blocks, subtree, options), start }]
    return descend(await readSubtrees(tree.blocks, subtree.link, FANOUT, subtree.count / FANOUT, options), start)
  }

  async function* descend(subtrees: readonly Subtree[], first: number): AsyncGenerator<Run> {
    const placed = subtrees.map((subtree, index) => ({ subtree, start: first + index * subtree.count }))
    const left = ordered(placed.filter(({ subtree, start }) => wanted(start, subtree.count)))
    // One at first, for a reader that wants little; then more at a time, to spare round trips to a peer.
    for (let width = 1; left.length > 0; width *= 2) {
      await pace()
      signal?.throwIfAborted()
      const opened = await Promise.all(left.splice(0, width).map(({ subtree, start }) => open(subtree, start)))
      for (const runs of opened) yield* runs
    }
  }

  const parts: (() => Promise<AsyncIterable<Run> | Run[]>)[] = []
  let end = 0
  for (let height = tree.fingers.length - 1; height >= 0; height--) {
    const start = end
    end += tree.fingers[height]!.size * subtreeSize(tree, height)
    if (wanted(start, end - start)) parts.push(async () => descend(await childrenOf(tree, height, options), start))
  }
  parts.push(async () => [{ items: tree.tail, start: end }])
  for (const part of ordered(parts)) yield* await part()
}

export async function* scan(tree: Tree, options: ScanOptions): AsyncGenerator<Found> {
  const { from, to, terms, reverse, signal } = options
  for await (const { items, start } of buckets(tree, options)) {
    const first = Math.max(from, start)
    const last = Math.min(to, start + items.length) - 1
    for (let index = reverse ? last : first; index >= first && index <= last; index += reverse ? -1 : 1) {
      signal?.throwIfAborted()
      const element = await readElement(tree.blocks, items[index - start]!, { signal })
      if (matches(element, terms)) yield { element, index }
    }
  }
}
