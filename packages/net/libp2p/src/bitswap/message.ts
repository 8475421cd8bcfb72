import { type Block, HashloomError, messageOf } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { type Reader, reader, type Writer, writer } from 'protons-runtime'
import { concat } from 'uint8arrays/concat'

// The fields are read and written one by one, since a generated codec copies every block into and out of its buffer.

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
/** A block of this size is sent from where it lies. Smaller ones are copied together, to save writes. */
const SEND_IN_PLACE = 32 * 1024

export function malformed(reason: string, cause?: unknown): HashloomError {
  return new HashloomError('ERR_CORRUPT', `a Bitswap message is malformed: ${reason}`, { cause })
}

/** A message with its length in front, in pieces to be written in order. */
export function encodeMessage({ wants = [], blocks = [], presences = [] }: Outgoing): Uint8Array[] {
  const lists = writer()
  if (wants.length > 0) {
    lists.uint32(MESSAGE.wantlist).fork()
    for (const want of wants) writeWant(lists, want)
    lists.ldelim()
  }
  for (const { cid, have } of presences) {
    lists.uint32(MESSAGE.presence).fork().uint32(PRESENCE.cid).bytes(cid.bytes)
    if (!have) lists.uint32(PRESENCE.type).uint32(1)
    lists.ldelim()
  }
  const parts: Uint8Array[] = [lists.finish()]
  for (const { cid, bytes } of blocks) {
    const prefix = writer().uint32(PAYLOAD.prefix).fork()
    for (const number of [cid.version, cid.code, cid.multihash.code, cid.multihash.size]) prefix.uint64Number(number)
    const head = prefix.ldelim().uint32(PAYLOAD.data).uint32(bytes.length).finish()
    parts.push(
      writer()
        .uint32(MESSAGE.payload)
        .uint32(head.length + bytes.length)
        .finish(),
      head,
      bytes,
    )
  }

  const pieces: Uint8Array[] = []
  let small: Uint8Array[] = [
    writer()
      .uint32(parts.reduce((sum, part) => sum + part.length, 0))
      .finish(),
  ]
  for (const part of parts) {
    if (part.length >= SEND_IN_PLACE) {
      pieces.push(concat(small), part)
      small = []
    } else small.push(part)
  }
  return small.length === 0 ? pieces : [...pieces, concat(small)]
}

function writeWant(out: Writer, { cid, type, sendDontHave, priority }: WantEntry): void {
  out.uint32(WANTLIST.entry).fork().uint32(ENTRY.cid).bytes(cid.bytes)
  if (priority > 0) out.uint32(ENTRY.priority).uint32(priority)
  if (type !== 'block') out.uint32(type === 'cancel' ? ENTRY.cancel : ENTRY.type).uint32(1)
  if (sendDontHave) out.uint32(ENTRY.sendDontHave).uint32(1)
  out.ldelim()
}

/** Calls `read` with the tag of each field. It returns false for a field that it has not read, which is then skipped. */
function eachField(bytes: Uint8Array, read: (tag: number, fields: Reader) => boolean): void {
  for (const fields = reader(bytes); fields.pos < fields.len; ) {
    const tag = fields.uint32()
    if (tag < 8) throw new Error('a field has the number 0')
    if (!read(tag, fields)) fields.skipType(tag & 7)
  }
}

/** Reads a message without its length. Throws ERR_CORRUPT. */
export function decodeMessage(bytes: Uint8Array): Incoming {
  const message: Incoming = { wants: [], full: false, blocks: [], presences: [] }
  const { blocks, presences } = message
  try {
    eachField(bytes, (tag, fields) => {
      if (tag === MESSAGE.wantlist) decodeWantlist(fields.bytes(), message)
      else if (tag === MESSAGE.payload && blocks.length < MAX_ITEMS) blocks.push(decodeBlock(fields.bytes()))
      else if (tag === MESSAGE.presence && presences.length < MAX_ITEMS) presences.push(decodePresence(fields.bytes()))
      else return false
      return true
    })
  } catch (cause) {
    throw malformed(messageOf(cause), cause)
  }
  return message
}

function decodeWantlist(bytes: Uint8Array, message: Incoming): void {
  eachField(bytes, (tag, fields) => {
    if (tag === WANTLIST.entry && message.wants.length < MAX_ITEMS) message.wants.push(decodeWant(fields.bytes()))
    else if (tag === WANTLIST.full) message.full = fields.bool()
    else return false
    return true
  })
}

function decodeWant(bytes: Uint8Array): WantEntry {
  let cid: Uint8Array | undefined
  let priority = 0
  let cancel = false
  let have = false
  let sendDontHave = false
  eachField(bytes, (tag, fields) => {
    if (tag === ENTRY.cid) cid = fields.bytes()
    else if (tag === ENTRY.priority) priority = Math.max(0, fields.int32())
    else if (tag === ENTRY.cancel) cancel = fields.bool()
    else if (tag === ENTRY.type) have = fields.bool()
    else if (tag === ENTRY.sendDontHave) sendDontHave = fields.bool()
    else return false
    return true
  })
  return { cid: decodeCid(cid), type: cancel ? 'cancel' : have ? 'have' : 'block', sendDontHave, priority }
}

function decodeBlock(payload: Uint8Array): Incoming['blocks'][number] {
  let prefix: Uint8Array | undefined
  let bytes: Uint8Array = new Uint8Array(0)
  eachField(payload, (tag, fields) => {
    if (tag === PAYLOAD.prefix) prefix = fields.bytes()
    else if (tag === PAYLOAD.data) bytes = fields.bytes()
    else return false
    return true
  })
  if (prefix === undefined) throw new Error('a block has no prefix')
  const numbers = reader(prefix)
  const [_version, _codec, hashCode] = [numbers.uint32(), numbers.uint64Number(), numbers.uint64Number()]
  return { hashCode, bytes }
}

function decodePresence(bytes: Uint8Array): Presence {
  let cid: Uint8Array | undefined
  let have = true
  eachField(bytes, (tag, fields) => {
    if (tag === PRESENCE.cid) cid = fields.bytes()
    else if (tag === PRESENCE.type) have = !fields.bool()
    else return false
    return true
  })
  return { cid: decodeCid(cid), have }
}

function decodeCid(bytes: Uint8Array | undefined): CID {
  if (bytes === undefined || bytes.length > MAX_CID_SIZE) throw new Error('a CID is missing or too long')
  // From a copy, or a remembered want would keep its whole message in memory.
  return CID.decode(new Uint8Array(bytes))
}
