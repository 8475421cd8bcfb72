import { createPacer } from '@hashloom/tasks'
import type { Link, Metadata, PbLink } from '@hashloom/unixfs'
import { hashName } from './murmur3.ts'
import { collision, type HamtOptions, reaches, shapeOf, slotAt } from './shape.ts'
import { type SaveBlock, type Slot, saveShard, slotFor, slotForShard } from './shard.ts'

/** An array, or anything else that makes its members on demand. */
export interface Indexed<T> {
  /** The number of members. */
  readonly length: number
  /** The member at an index from 0. It may be asked for more than once. */
  at(index: number): T | undefined
}

/**
 * Saves the HAMT of `entries`, which may be in any order, children before parents. It holds twelve bytes for each entry
 * and one path of shards, where `Hamt.set` would hold the whole tree.
 */
export async function buildHamt(
  entries: Indexed<PbLink>,
  save: SaveBlock,
  options: HamtOptions & Metadata = {},
): Promise<Link> {
  const shape = shapeOf(options)
  const highs = new Uint32Array(entries.length)
  const lows = new Uint32Array(entries.length)
  const order = new Uint32Array(entries.length)
  const pace = createPacer()
  for (let i = 0; i < entries.length; i++) {
    if (i % 256 === 255) await pace()
    const { high, low } = hashName(entries.at(i)!.name)
    highs[i] = high
    lows[i] = low
    order[i] = i
  }
  // In the order of their hashes, the entries under any one slot are a run.
  order.sort((a, b) => highs[a]! - highs[b]! || lows[a]! - lows[b]!)
  const entry = (at: number): PbLink => entries.at(order[at]!)!
  const slot = (at: number, depth: number): number =>
    slotAt(shape, { high: highs[order[at]!]!, low: lows[order[at]!]! }, depth)

  async function build(first: number, last: number, depth: number): Promise<Link> {
    if (!reaches(shape, depth)) throw collision(entry(first).name, entry(first + 1).name)
    if (depth === 1) await pace()
    const slots: Slot[] = []
    for (let start = first, end = first; start < last; start = end) {
      const index = slot(start, depth)
      do end++
      while (end < last && slot(end, depth) === index)
      if (end - start === 1) slots.push(slotFor(shape, index, entry(start)))
      else slots.push(slotForShard(shape, index, await build(start, end, depth + 1)))
    }
    return saveShard(shape, slots, save, depth === 0 ? options : {})
  }

  return build(0, entries.length, 0)
}
