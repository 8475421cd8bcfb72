// The dag-pb envelope. `@ipld/dag-pb` cannot give the bytes: it turns a name that is not UTF-8 into U+FFFD, drops a byte
// order mark from a name, and refuses to write links out of order, as a foreign directory may have them. On all other
// nodes, a test holds the two equal.

import { HashloomError, messageOf } from '@hashloom/interface'
import { varint } from 'multiformats'
import type { CID } from 'multiformats/cid'
import { type Reader, reader } from 'protons-runtime'
import { checkCid } from './cid.ts'
import { readNumber } from './message.ts'

/** A link as it is on the wire. One that lacks a name or a size has an empty name and size 0. */
export interface PbLink {
  /** The binary CID; `decodeCid` parses it. */
  readonly hash: Uint8Array
  /** The entry's name in a directory, which need not be UTF-8. Empty in a file. */
  readonly name: Uint8Array
  /** The target's block length, plus the `tsize` of each of its links. */
  readonly tsize: number
}

/** A dag-pb block, taken apart. */
export interface PbNode {
  /** Its payload, which in UnixFS is the encoded message. Undefined if the block has none. */
  readonly data: Uint8Array | undefined
  /** In the order of the block, sorted or not. */
  readonly links: PbLink[]
}

const FIELD_1 = 0x0a
const FIELD_2 = 0x12
const TSIZE = 0x18

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0)

function fieldLength(contentLength: number): number {
  return 1 + varint.encodingLength(contentLength) + contentLength
}

function writeTagged(target: Uint8Array, start: number, tag: number, value: number): number {
  target[start] = tag
  varint.encodeTo(value, target, start + 1)
  return start + 1 + varint.encodingLength(value)
}

function writeField(target: Uint8Array, start: number, tag: number, content: Uint8Array): number {
  const at = writeTagged(target, start, tag, content.length)
  target.set(content, at)
  return at + content.length
}

function bodyLength({ hash, name, tsize }: PbLink): number {
  return fieldLength(hash.length) + fieldLength(name.length) + 1 + varint.encodingLength(tsize)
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

/** Passes the next byte, if it is this tag and lies before `end`. */
function takes(input: Reader, tag: number, end: number): boolean {
  if (input.pos >= end || input.buf[input.pos] !== tag) return false
  input.pos++
  return true
}

/** Reads a length, and gives the offset at which that many bytes end. */
function readEnd(input: Reader, end: number): number {
  const length = readNumber(input)
  if (length > end - input.pos) throw new Error('a field runs past its end')
  return input.pos + length
}

function readContent(input: Reader, end: number): Uint8Array {
  const stop = readEnd(input, end)
  const content = stop === input.pos ? NO_BYTES : input.buf.subarray(input.pos, stop)
  input.pos = stop
  return content
}

function readLink(input: Reader, end: number): PbLink {
  if (!takes(input, FIELD_1, end)) throw new Error('a link has no CID')
  const hash = readContent(input, end)
  checkCid(hash)
  const name = takes(input, FIELD_2, end) ? readContent(input, end) : NO_BYTES
  const tsize = takes(input, TSIZE, end) ? readNumber(input) : 0
  if (input.pos !== end) throw new Error('a link has an unknown, repeated or misplaced field')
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
  // A plain view, since a Buffer's subarray is slow and compares unequal to a parsed CID's bytes.
  const input = reader(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length))
  const end = bytes.length
  const links: PbLink[] = []
  // Old encoders put Data before the links, which the specification tolerates.
  let data = takes(input, FIELD_1, end) ? readContent(input, end) : undefined
  while (takes(input, FIELD_2, end)) links.push(readLink(input, readEnd(input, end)))
  if (data === undefined && takes(input, FIELD_1, end)) data = readContent(input, end)
  if (input.pos !== end) throw new Error('an unknown, repeated or misplaced field')
  return { data, links }
}
