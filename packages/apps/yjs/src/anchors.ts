// An update names its neighbours, and Yjs holds it back for as long as one is missing. A revocation takes neighbours
// away for good. So each update also says where its neighbours lay, and is then put beside the nearest that is left.
import * as Y from 'yjs'
import type { Anchor, Span } from './updates.ts'

/** So many runs beyond a neighbour are named, and then the first of a few further clients. */
const NEAREST = 3
const MOST = 6
const LONGEST_WALK = 500

/** The anchors of structs that `doc` holds, and that are about to be written as one update. */
export function anchorsOf(doc: Y.Doc, structs: readonly Y.AbstractStruct[]): Anchor[] {
  const starts = new Map<number, number>()
  for (const { id } of structs) starts.set(id.client, Math.min(id.clock, starts.get(id.client) ?? id.clock))
  const startOf = (client: number): number => starts.get(client) ?? Number.POSITIVE_INFINITY
  const anchors = new Map<string, Anchor>()

  function add(id: Y.ID | null, left: boolean): void {
    const name = id && id.clock < startOf(id.client) && anchorName([id.client, id.clock], left)
    if (!name || anchors.has(name)) return
    const item = Y.getItem(doc.store, id)
    if (!(item instanceof Y.Item)) return
    const beyond: Span[] = []
    let other: Y.Item | null = item
    for (let walked = 0; other !== null && walked < LONGEST_WALK && beyond.length < MOST; walked++) {
      const { client, clock } = other.id
      const from = other === item && !left ? id.clock + 1 : clock
      const to = Math.min(other === item && left ? id.clock : clock + other.length, startOf(client))
      if (from < to && (beyond.length < NEAREST || beyond.every(([known]) => known !== client)))
        beyond.push([client, from, to - from])
      other = left ? other.left : other.right
    }
    const type = item.parent as Y.AbstractType<unknown>
    const parent = type._item ? ([type._item.id.client, type._item.id.clock] as const) : Y.findRootTypeKey(type)
    anchors.set(name, { id: [id.client, id.clock], left, parent, sub: item.parentSub, beyond })
  }

  for (const struct of structs) {
    if (!(struct instanceof Y.Item)) continue
    add(struct.origin, true)
    add(struct.rightOrigin, false)
  }
  return [...anchors.values()]
}

export function anchorName([client, clock]: Anchor['id'], left: boolean): string {
  return `${client} ${clock} ${left}`
}
