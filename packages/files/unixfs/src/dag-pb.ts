// The dag-pb envelope. `@ipld/dag-pb` cannot serve here: it refuses to write links out of order, as a shard or a
// foreign directory may have them, garbles names that are not UTF-8, and parses every CID of a node to find one.
import { HashloomError, messageOf } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { checkCid } from './cid.ts'

/** A link as it is on the wire. One that lacks a name or a size has an empty name and size 0. */
export interface PbLink {
  /** The binary CID; `decodeCid` parses it. */
  readonly hash: Uint8Array
  readonly name: Uint8Array
  /** The target's block length, plus the `tsize` of each of its links. */
  readonly tsize: number
}

export interface PbNode {
  readonly data: Uint8Array | undefined
  /** In the order of the block, sorted or not. */
  readonly links: PbLink[]
}

const FIELD_1 = 0x0a
const FIELD_2 = 0x12
const TSIZE = 0x18

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0)

function varintLength(value: number): number {
  let length = 1
  for (let rest = value; rest >= 0x80; rest /= 0x80) length++
  return length
}

function fieldLength(contentLength: number): number {
  return 1 + varintLength(contentLength) + contentLength
}

function writeTagged(target: Uint8Array, start: number, tag: number, value: number): number {
  let at = start
  let rest = value
  target[at++] = tag
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) target[at++] = (rest % 0x80) | 0x80
  target[at++] = rest
  return at
}

function writeField(target: Uint8Array, start: number, tag: number, content: Uint8Array): number {
  const at = writeTagged(target, start, tag, content.length)
  target.set(content, at)
  return at + content.length
}

function bodyLength({ hash, name, tsize }: PbLink): number {
  return fieldLength(hash.length) + fieldLength(name.length) + 1 + varintLength(tsize)
}

/** The bytes that a link takes in a block. */
export function linkLength(link: PbLink): number {
  return fieldLength(bodyLength(link))
}

/** Writes the links in the order given, each with all three fields, as Kubo does. */
export function encodePb(data: Uint8Array | undefined, links: readonly PbLink[]): Uint8Array {
  let length = data === undefined ? 0 : fieldLength(data.length)
  for (const link of links) length += linkLength(link)
  const bytes = new Uint8Array(length)
  let at = 0
  for (const link of links) {
    at = writeTagged(bytes, at, FIELD_2, bodyLength(link))
    at = writeField(bytes, at, FIELD_1, link.hash)
    at = writeField(bytes, at, FIELD_2, link.name)
    at = writeTagged(bytes, at, TSIZE, link.tsize)
  }
  if (data !== undefined) writeField(bytes, at, FIELD_1, data)
  return bytes
}

class Cursor {
  readonly bytes: Uint8Array
  at = 0

  constructor(bytes: Uint8Array) {
    // A plain view, since a Buffer's subarray is slow and compares unequal to a parsed CID's bytes.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)
  }

  varint(end: number): number {
    let value = 0
    for (let scale = 1; this.at < end && scale <= 2 ** 63; scale *= 0x80) {
      const byte = this.bytes[this.at++]!
      value += (byte & 0x7f) * scale
      if (byte < 0x80) return value
    }
    throw new Error('a number is cut short or too long')
  }

  /** Reads a length, and gives the offset at which that many bytes end. */
  span(end: number): number {
    const length = this.varint(end)
    if (length > end - this.at) throw new Error('a field runs past its end')
    return this.at + length
  }

  content(end: number): Uint8Array {
    const stop = this.span(end)
    const content = stop === this.at ? NO_BYTES : this.bytes.subarray(this.at, stop)
    this.at = stop
    return content
  }

  takes(tag: number, end: number): boolean {
    if (this.at >= end || this.bytes[this.at] !== tag) return false
    this.at++
    return true
  }
}

function readLink(cursor: Cursor, end: number): PbLink {
  if (!cursor.takes(FIELD_1, end)) throw new Error('a link has no CID')
  const hash = cursor.content(end)
  checkCid(hash)
  const name = cursor.takes(FIELD_2, end) ? cursor.content(end) : NO_BYTES
  const tsize = cursor.takes(TSIZE, end) ? cursor.varint(end) : 0
  if (cursor.at !== end) throw new Error('a link has an unknown, repeated or misplaced field')
  return { hash, name, tsize }
}

/** Any dag-pb block, UnixFS or not. The result shares `bytes`. Throws ERR_CORRUPT, naming `cid` if it is given. */
export function decodePb(bytes: Uint8Array, cid?: CID): PbNode {
  try {
    return readNode(bytes)
  } catch (cause) {
    const block = cid === undefined ? 'the block' : `block ${cid}`
    throw new HashloomError('ERR_CORRUPT', `${block} is not valid dag-pb: ${messageOf(cause)}`, { cause })
  }
}

function readNode(bytes: Uint8Array): PbNode {
  const cursor = new Cursor(bytes)
  const end = bytes.length
  const links: PbLink[] = []
  // Old encoders put Data before the links, which the specification tolerates.
  let data = cursor.takes(FIELD_1, end) ? cursor.content(end) : undefined
  while (cursor.takes(FIELD_2, end)) links.push(readLink(cursor, cursor.span(end)))
  if (data === undefined && cursor.takes(FIELD_1, end)) data = cursor.content(end)
  if (cursor.at !== end) throw new Error('an unknown, repeated or misplaced field')
  return { data, links }
}
