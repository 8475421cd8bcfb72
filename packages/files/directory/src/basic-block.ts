import { encodeNode, linkLength, type Metadata, type PbLink } from '@hashloom/unixfs'

/** The block of a basic directory, and the links that it was made from. */
export interface BasicBlock {
  readonly links: readonly PbLink[]
  readonly bytes: Uint8Array
  /** Where the links end and the UnixFS message begins. */
  readonly linksEnd: number
}

const NOTHING: BasicBlock = { links: [], bytes: /* @__PURE__ */ new Uint8Array(0), linksEnd: 0 }

function lengthOf(links: readonly PbLink[], first: number, end: number): number {
  let length = 0
  for (let i = first; i < end; i++) length += linkLength(links[i]!)
  return length
}

/** Copies from `before` the links at either end that are still the same objects, and encodes only those between. */
export function encodeBasic(
  links: readonly PbLink[],
  { mode, mtime }: Metadata,
  before: BasicBlock = NOTHING,
): BasicBlock {
  const old = before.links
  const most = Math.min(links.length, old.length)
  let head = 0
  let tail = 0
  while (head < most && links[head] === old[head]) head++
  while (head + tail < most && links[links.length - 1 - tail] === old[old.length - 1 - tail]) tail++
  const changed = links.slice(head, links.length - tail)
  const fresh = encodeNode({ type: 'directory', mode, mtime }, changed)
  const changedLength = lengthOf(changed, 0, changed.length)
  const headLength = lengthOf(old, 0, head)
  const tailBytes = before.bytes.subarray(headLength + lengthOf(old, head, old.length - tail), before.linksEnd)
  const linksEnd = headLength + changedLength + tailBytes.length
  const bytes = new Uint8Array(linksEnd + fresh.length - changedLength)
  bytes.set(before.bytes.subarray(0, headLength))
  bytes.set(fresh.subarray(0, changedLength), headLength)
  bytes.set(tailBytes, headLength + changedLength)
  bytes.set(fresh.subarray(changedLength), linksEnd)
  return { links, bytes, linksEnd }
}
