import type { AbortOptions } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import { compare } from 'uint8arrays/compare'
import type { Row } from './format.ts'
import { childrenOf, type Nodes, type Place } from './nodes.ts'
import type { Difference } from './types.ts'

/** A tree, and where its blocks are. */
export interface Side {
  readonly nodes: Nodes
  readonly top: Place
}

/** What is left of a tree, last first: nodes that have not been opened, and the rows of a leaf that has. */
type Rest = (Place | Row)[]

const levelOf = (next: Place | Row | undefined): number => (next && 'ref' in next ? next.level : -1)
const linksOf = (row: Row): readonly CID[] => (row.refs ? row.refs.map(({ plain }) => plain) : row.links)

function same(a: Row, b: Row): boolean {
  if (a.refs ? !b.refs : b.refs || !equals(a.value, b.value)) return false
  const [ours, theirs] = [linksOf(a), linksOf(b)]
  return ours.length === theirs.length && ours.every((link, index) => link.equals(theirs[index]))
}

export async function* diffTrees(before: Side, after: Side, options?: AbortOptions): AsyncGenerator<Difference> {
  const [left, right]: [Rest, Rest] = [[before.top], [after.top]]

  async function open({ nodes }: Side, rest: Rest): Promise<void> {
    const place = rest.pop() as Place
    const node = await nodes.at(place, options)
    for (const next of (node.level === 0 ? node.rows : childrenOf(node, place)).toReversed()) rest.push(next)
  }

  while (left.length > 0 || right.length > 0) {
    const [a, b] = [left.at(-1), right.at(-1)]
    const level = Math.max(levelOf(a), levelOf(b))
    if (level >= 0) {
      if (levelOf(a) === levelOf(b) && (a as Place).ref.plain.equals((b as Place).ref.plain)) {
        left.pop()
        right.pop()
      } else await Promise.all([levelOf(a) === level && open(before, left), levelOf(b) === level && open(after, right)])
      continue
    }
    const order = a && b ? compare((a as Row).key, (b as Row).key) : a ? -1 : 1
    const old = order <= 0 ? (left.pop() as Row) : undefined
    const now = order >= 0 ? (right.pop() as Row) : undefined
    if (old && now && same(old, now)) continue
    yield {
      key: (old ?? now)!.key,
      before: old && (await before.nodes.item(old, options)),
      after: now && (await after.nodes.item(now, options)),
    }
  }
}
