// The format of one node. Nothing here does I/O.
import { asLink, decodeValue, encodeValue } from '@hashloom/cbor'
import { HashloomError } from '@hashloom/interface'
import { sha256 } from '@noble/hashes/sha2.js'
import type { CID } from 'multiformats/cid'
import { compare } from 'uint8arrays/compare'

/** Names a node. The two are the same unless the tree is encrypted. */
export interface Ref {
  /** The block that is stored. */
  readonly cid: CID
  /** The block that it would be in the clear. */
  readonly plain: CID
}

/** A row of a leaf that holds its value, or a row that names other nodes: a child, or the pieces of a large value. */
export type Row =
  | { readonly key: Uint8Array; readonly value: Uint8Array; readonly links: readonly CID[]; readonly refs?: undefined }
  | { readonly key: Uint8Array; readonly refs: readonly Ref[] }

/** A leaf has level 0. In a branch each row names one child, under the last key in that child. */
export interface Node {
  readonly level: number
  readonly rows: readonly Row[]
}

export const MAX_KEY = 2048
/** Each level holds several times the one below, so no honest tree comes near it. */
const MAX_LEVEL = 32
const LINK_BYTES = 41

/** About the bytes of a row in its node. */
export function weightOf(row: Row): number {
  const own = row.refs
    ? row.refs.length * LINK_BYTES
    : row.links.reduce((sum, link) => sum + link.bytes.length + 5, row.value.length)
  return row.key.length + own + 6
}

export function encodeNode({ level, rows }: Node, of: Uint8Array): Uint8Array {
  return encodeValue({
    of,
    level,
    rows: rows.map((row) => {
      if (row.refs) return [row.key, row.refs.map(({ plain }) => plain)]
      return row.links.length > 0 ? [row.key, row.value, row.links] : [row.key, row.value]
    }),
  })
}

/** What can be told of a node without its key. */
export interface Shown {
  /** The stored blocks that its rows name. */
  readonly nodes: readonly CID[]
  /** What its values link to. */
  readonly links: readonly CID[]
}

export function shownBy({ rows }: Node): Shown {
  return {
    nodes: rows.flatMap((row) => row.refs?.map(({ cid }) => cid) ?? []),
    links: rows.flatMap((row) => (row.refs ? [] : row.links)),
  }
}

/** What decides where nodes end, and the mark by which the nodes of trees with this salt can be told from other blocks. */
export function saltOf(text = ''): { cut: Uint8Array; mark: Uint8Array } {
  const digest = sha256(new TextEncoder().encode(text))
  return { cut: digest.subarray(0, 16), mark: digest.subarray(16, 24) }
}

export function damaged(cid: CID, fault: string): HashloomError {
  return new HashloomError('ERR_CORRUPT', `block ${cid} is not a sound node of a tree: ${fault}`)
}

export function isLinks(value: unknown): value is CID[] {
  return Array.isArray(value) && value.every((link) => asLink(link) !== undefined)
}

/** `shown` is given if the node was encrypted. */
export function decodeNode(cid: CID, bytes: Uint8Array, shown?: Shown): Node {
  const { level, rows } = (decodeValue(bytes, { name: `block ${cid}` }) ?? {}) as { level: number; rows: unknown[] }
  if (!Number.isInteger(level) || level < 0 || level > MAX_LEVEL || !Array.isArray(rows)) {
    throw damaged(cid, 'it has no level and rows')
  }
  let position = 0
  let previous: Uint8Array | undefined
  const stored = (link: CID): CID => (shown ? (shown.nodes[position++] ?? link) : link)

  function read(row: unknown): Row {
    const [key, value, links = []] = Array.isArray(row) ? row : []
    if (!(key instanceof Uint8Array) || key.length > MAX_KEY) throw damaged(cid, 'a row has no key')
    if (previous && compare(previous, key) >= 0) throw damaged(cid, 'its keys are out of order')
    previous = key
    if (isLinks(value) && (level === 0 ? value.length > 0 : value.length === 1)) {
      return { key, refs: value.map((plain) => ({ plain, cid: stored(plain) })) }
    }
    if (level > 0 || !(value instanceof Uint8Array) || !isLinks(links)) throw damaged(cid, 'a row has no value')
    return { key, value, links }
  }

  const node = { level, rows: rows.map(read) }
  if (shown) {
    const { links } = shownBy(node)
    const same = links.length === shown.links.length && links.every((link, index) => link.equals(shown.links[index]))
    if (!same || position !== shown.nodes.length) throw damaged(cid, 'it shows other links than it holds')
  }
  if (level > 0 && rows.length === 0) throw damaged(cid, 'it is a branch with no child')
  return node
}
