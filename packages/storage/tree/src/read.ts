import type { AbortOptions } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import { compare } from 'uint8arrays/compare'
import type { Node, Row } from './format.ts'
import { childrenOf, type Nodes, type Place } from './nodes.ts'
import type { Item, TreeRange } from './types.ts'

/** A long scan asks for this many leaves ahead, so that a slow source is not waited for once for each. */
const READ_AHEAD = 16

/** The index of the first row whose key is not below `key`. */
function position(rows: readonly Row[], key: Uint8Array): number {
  let low = 0
  for (let high = rows.length; low < high; ) {
    const middle = (low + high) >>> 1
    if (compare(rows[middle]!.key, key) < 0) low = middle + 1
    else high = middle
  }
  return low
}

export async function lookUp(
  nodes: Nodes,
  root: Place,
  key: Uint8Array,
  options?: AbortOptions,
): Promise<Item | undefined> {
  for (let place = root; ; ) {
    const { level, rows } = await nodes.at(place, options)
    const index = position(rows, key)
    const row = rows[index]
    if (row === undefined) return undefined
    if (level === 0) return equals(row.key, key) ? nodes.item(row, options) : undefined
    place = { ref: row.refs![0]!, level: level - 1, after: rows[index - 1]?.key ?? place.after, last: row.key }
  }
}

export async function* scan(nodes: Nodes, root: Place, { from, to, reverse, signal }: TreeRange): AsyncGenerator<Item> {
  const options = { signal }
  let leavesRead = 0

  /** The rows, or the children, that can hold keys of the range. */
  function within<Each>({ level, rows }: Node, all: readonly Each[]): Each[] {
    const some = all.slice(from && position(rows, from), to && position(rows, to) + Math.sign(level))
    return reverse ? some.reverse() : some
  }

  async function* leaves(place: Place, node: Node): AsyncGenerator<Node> {
    if (node.level === 0) {
      leavesRead++
      return yield node
    }
    const children = within(node, childrenOf(node, place))
    const asked: Promise<Node>[] = []
    for (const [index, child] of children.entries()) {
      // It grows with the scan, so that a short one fetches nothing that it does not need.
      const ahead = node.level === 1 ? Math.min(leavesRead >> 1, READ_AHEAD) : 0
      for (const next of children.slice(index + asked.length, index + ahead + 1)) {
        asked.push(nodes.at(next, options))
        asked.at(-1)!.catch(() => {})
      }
      yield* leaves(child, await asked.shift()!)
    }
  }

  for await (const leaf of leaves(root, await nodes.at(root, options))) {
    for (const row of within(leaf, leaf.rows)) yield row.refs ? await nodes.item(row, options) : row
  }
}
