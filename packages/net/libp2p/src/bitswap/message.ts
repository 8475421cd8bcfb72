import type { Block } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { concat } from 'uint8arrays/concat'
import { field, malformed, Reader, varint } from './protobuf.ts'

export interface WantEntry {
  readonly cid: CID
  /** `block` asks for the block, `have` whether the peer has it, and `cancel` takes either back. */
  readonly type: 'block' | 'have' | 'cancel'
  /** Asks for an answer even if the block is absent. */
  readonly sendDontHave: boolean
  /** Higher is served first. */
  readonly priority: number
}

export interface Presence {
  readonly cid: CID
  readonly have: boolean
}

export interface Outgoing {
  readonly wants?: readonly WantEntry[]
  readonly blocks?: readonly Block[]
  readonly presences?: readonly Presence[]
}

export interface Incoming {
  readonly wants: WantEntry[]
  /** The wants replace all earlier ones. */
  full: boolean
  /** A block comes without its CID: the receiver hashes it to learn which it is. The bytes are a view of the message. */
  readonly blocks: { readonly hashCode: number; readonly bytes: Uint8Array }[]
  readonly presences: Presence[]
}

/** Tags: the field number times 8, plus the wire type. */
const MESSAGE = { wantlist: 0x0a, payload: 0x1a, presence: 0x22 }
const WANTLIST = { entry: 0x0a, full: 0x10 }
const ENTRY = { cid: 0x0a, priority: 0x10, cancel: 0x18, type: 0x20, sendDontHave: 0x28 }
const PAYLOAD = { prefix: 0x0a, data: 0x12 }
const PRESENCE = { cid: 0x0a, type: 0x10 }

/** Items of one kind beyond this are skipped: as objects they would take far more room than on the wire. */
const MAX_ITEMS = 16_384
/** Kubo's limit. */
const MAX_CID_SIZE = 168
const MAX_PRIORITY = 2 ** 31 - 1
/** A block of this size is sent from where it lies. Smaller ones are copied together, to save writes. */
const SEND_IN_PLACE = 32 * 1024

/** A message with its length in front, in pieces to be written in order. */
export function encodeMessage({ wants = [], blocks = [], presences = [] }: Outgoing): Uint8Array[] {
  const parts: (number[] | Uint8Array)[] = []
  if (wants.length > 0) {
    const list = concat(wants.map(encodeWant))
    parts.push([MESSAGE.wantlist, ...varint(list.length)], list)
  }
  for (const { cid, have } of presences) {
    parts.push(field(MESSAGE.presence, [...field(PRESENCE.cid, cid.bytes), ...(have ? [] : [PRESENCE.type, 1])]))
  }
  for (const { cid, bytes } of blocks) {
    const prefix = [cid.version, cid.code, cid.multihash.code, cid.multihash.size].flatMap(varint)
    const head = [...field(PAYLOAD.prefix, prefix), PAYLOAD.data, ...varint(bytes.length)]
    parts.push([MESSAGE.payload, ...varint(head.length + bytes.length), ...head], bytes)
  }

  const pieces: Uint8Array[] = []
  let small: (number[] | Uint8Array)[] = [varint(parts.reduce((sum, part) => sum + part.length, 0))]
  for (const part of parts) {
    if (part instanceof Uint8Array && part.length >= SEND_IN_PLACE) {
      pieces.push(concat(small), part)
      small = []
    } else small.push(part)
  }
  return small.length === 0 ? pieces : [...pieces, concat(small)]
}

function encodeWant({ cid, type, sendDontHave, priority }: WantEntry): number[] {
  return field(WANTLIST.entry, [
    ...field(ENTRY.cid, cid.bytes),
    ...(priority > 0 ? [ENTRY.priority, ...varint(priority)] : []),
    ...(type === 'cancel' ? [ENTRY.cancel, 1] : type === 'have' ? [ENTRY.type, 1] : []),
    ...(sendDontHave ? [ENTRY.sendDontHave, 1] : []),
  ])
}

/** Reads a message without its length. Throws ERR_CORRUPT. */
export function decodeMessage(bytes: Uint8Array): Incoming {
  const message: Incoming = { wants: [], full: false, blocks: [], presences: [] }
  const { blocks, presences } = message
  for (const reader = new Reader(bytes); !reader.done; ) {
    const tag = reader.varint()
    if (tag === MESSAGE.wantlist) decodeWantlist(new Reader(reader.bytes()), message)
    else if (tag === MESSAGE.payload && blocks.length < MAX_ITEMS) blocks.push(decodeBlock(new Reader(reader.bytes())))
    else if (tag === MESSAGE.presence && presences.length < MAX_ITEMS) {
      presences.push(decodePresence(new Reader(reader.bytes())))
    } else reader.skip(tag)
  }
  return message
}

function decodeWantlist(reader: Reader, message: Incoming): void {
  while (!reader.done) {
    const tag = reader.varint()
    if (tag === WANTLIST.entry && message.wants.length < MAX_ITEMS) {
      message.wants.push(decodeWant(new Reader(reader.bytes())))
    } else if (tag === WANTLIST.full) message.full = reader.varint() !== 0
    else reader.skip(tag)
  }
}

function decodeWant(reader: Reader): WantEntry {
  let cid: Uint8Array | undefined
  let priority = 0
  let cancel = false
  let have = false
  let sendDontHave = false
  while (!reader.done) {
    const tag = reader.varint()
    if (tag === ENTRY.cid) cid = reader.bytes()
    else if (tag === ENTRY.priority) priority = reader.varint()
    else if (tag === ENTRY.cancel) cancel = reader.varint() !== 0
    else if (tag === ENTRY.type) have = reader.varint() !== 0
    else if (tag === ENTRY.sendDontHave) sendDontHave = reader.varint() !== 0
    else reader.skip(tag)
  }
  // A negative int32 is written as a very large number.
  if (priority > MAX_PRIORITY) priority = 0
  return { cid: decodeCid(cid), type: cancel ? 'cancel' : have ? 'have' : 'block', sendDontHave, priority }
}

function decodeBlock(reader: Reader): Incoming['blocks'][number] {
  let prefix: Uint8Array | undefined
  let bytes: Uint8Array | undefined
  while (!reader.done) {
    const tag = reader.varint()
    if (tag === PAYLOAD.prefix) prefix = reader.bytes()
    else if (tag === PAYLOAD.data) bytes = reader.bytes()
    else reader.skip(tag)
  }
  if (prefix === undefined) throw malformed('a block has no prefix')
  const numbers = new Reader(prefix)
  const [_version, _codec, hashCode] = [numbers.varint(), numbers.varint(), numbers.varint()]
  return { hashCode, bytes: bytes ?? new Uint8Array(0) }
}

function decodePresence(reader: Reader): Presence {
  let cid: Uint8Array | undefined
  let have = true
  while (!reader.done) {
    const tag = reader.varint()
    if (tag === PRESENCE.cid) cid = reader.bytes()
    else if (tag === PRESENCE.type) have = reader.varint() === 0
    else reader.skip(tag)
  }
  return { cid: decodeCid(cid), have }
}

function decodeCid(bytes: Uint8Array | undefined): CID {
  if (bytes === undefined || bytes.length > MAX_CID_SIZE) throw malformed('a CID is missing or too long')
  try {
    // From a copy, or a remembered want would keep its whole message in memory.
    return CID.decode(new Uint8Array(bytes))
  } catch (cause) {
    throw malformed('a CID is not valid', cause)
  }
}
