import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import { equals } from 'multiformats/bytes'
import { compare } from 'uint8arrays/compare'
import type { Builder } from './build.ts'
import type { Row } from './format.ts'
import { childrenOf, type Nodes, type Place } from './nodes.ts'
import type { Edit } from './types.ts'

async function* checked(edits: Iterable<Edit> | AsyncIterable<Edit>): AsyncGenerator<Edit, undefined> {
  const pace = createPacer()
  let previous: Uint8Array | undefined
  for await (const edit of edits) {
    const { key, value } = edit
    if (!(key instanceof Uint8Array) || !(value === undefined || value instanceof Uint8Array)) {
      throw new HashloomError('ERR_INVALID', 'the keys and values of a tree are bytes')
    }
    if (previous && compare(previous, key) >= 0) {
      throw new HashloomError('ERR_INVALID', 'the edits of a tree come in rising order of their keys, each key once')
    }
    previous = key
    yield edit
    const pause = pace()
    if (pause) await pause
  }
}

/** Whether the row is what the edit asks for already. Encrypting it again would make a new block for nothing. */
function holds(row: Row, { value, links = [] }: Edit): boolean {
  if (row.refs || value === undefined || !equals(row.value, value)) return false
  return row.links.length === links.length && row.links.every((link, index) => link.equals(links[index]))
}

/** Feeds the old tree and the edits to `builder`, whole nodes where it can, and resolves to the new root. */
export async function updateTree(
  nodes: Nodes,
  root: Place,
  edits: Iterable<Edit> | AsyncIterable<Edit>,
  builder: Builder,
  options?: AbortOptions,
): Promise<Place> {
  const source = checked(edits)
  let edit = (await source.next()).value
  /** The last node of each level takes all edits that are left. */
  const reaches = (last: Uint8Array | undefined): boolean => !!edit && (!last || compare(edit.key, last) <= 0)

  async function leaf(place: Place, rows: readonly Row[], last: Uint8Array | undefined): Promise<void> {
    let index = 0
    let changed = false
    while (reaches(last)) {
      const { key, value, links = [] } = edit!
      let at = index
      while (at < rows.length && compare(rows[at]!.key, key) < 0) at++
      const old = at < rows.length && equals(rows[at]!.key, key) ? rows[at] : undefined
      if (old ? !holds(old, edit!) : value !== undefined) {
        changed = true
        while (index < at) await builder.add(0, rows[index++]!)
        if (old) index++
        if (value !== undefined) await builder.addItem(key, value, links)
      }
      edit = (await source.next()).value
    }
    if (!changed && rows.length > 0 && builder.startsNode(0)) {
      return builder.add(1, { key: rows.at(-1)!.key, refs: [place.ref] })
    }
    while (index < rows.length) await builder.add(0, rows[index++]!)
  }

  async function visit(place: Place, final: boolean): Promise<void> {
    const last = final ? undefined : place.last
    if (place.last && !reaches(last) && builder.startsNode(place.level)) {
      return builder.add(place.level + 1, { key: place.last, refs: [place.ref] })
    }
    const node = await nodes.at(place, options)
    if (node.level === 0) return leaf(place, node.rows, last)
    const children = childrenOf(node, place)
    for (const child of children) await visit(child, final && child === children.at(-1))
  }

  if (edit === undefined) return root
  try {
    await visit(root, true)
  } finally {
    await source.return(undefined)
  }
  // Deleting all to the left of a node can leave branches of one child above it, which a fresh build would not have.
  for (let top = await builder.finish(); ; ) {
    const place = await nodes.root(top.cid, options)
    const { level, rows } = await nodes.at(place, options)
    if (level === 0 || rows.length > 1) return place
    top = rows[0]!.refs![0]!
  }
}
