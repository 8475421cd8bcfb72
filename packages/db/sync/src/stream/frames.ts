import { decodeValue, encodeValue, isHash } from '@hashloom/entry'
import { type ContentReport, type ErrorCode, HashloomError, LIMITS, messageOf } from '@hashloom/interface'

// The messages of both stream protocols, and their bytes. docs/formats/sync.md is their specification.

/** A stream for each log and direction. It has the first eight types of frame. */
export const PROTOCOL = '/hashloom/sync/1.0.0'
/** One stream for all logs. The body of a frame about one log starts with its tag. */
export const TRUNK_PROTOCOL = '/hashloom/sync/2.0.0'
export type Version = 1 | 2

export const HEADER_SIZE = 5
export const TAG_SIZE = 12
/** In one list. */
const MAX_HASHES = 8192
export const MAX_HEADS = 4096
export const MAX_BLOCKS = 1024
/** Of a proof, of the blocks of a refusal, and of a note. */
export const MAX_OPAQUE: number = 256 * 1024

/** An error, as it is told to a peer. */
export interface Fault {
  readonly code: ErrorCode
  readonly reason: string
}

/** What two peers say about one log. */
export type Message =
  /** The follower names the database. */
  | { readonly type: 'hello'; readonly address: string; readonly ticket: number }
  /** The follower asks for the heads as they are now. */
  | { readonly type: 'ask'; readonly ticket: number }
  /** The follower asks for all that is not in `have` or among its ancestors. With `guess` or `blind`, it has more. */
  | {
      readonly type: 'want'
      readonly have: readonly string[]
      readonly guess: readonly string[]
      readonly blind?: boolean
      readonly base?: Uint8Array
    }
  | {
      readonly type: 'heads'
      readonly heads: readonly string[]
      readonly length: number
      readonly ticket: number
      readonly content?: ContentReport
      /** Why the sender does not take the receiver's entries. */
      readonly declined?: Fault
    }
  /** In place of blocks: a sample of what would be sent, for the follower to say which it has. */
  | { readonly type: 'offer'; readonly hashes: readonly string[] }
  | { readonly type: 'blocks'; readonly blocks: readonly Uint8Array[] }
  | { readonly type: 'done' }
  /** The database is not open here. */
  | { readonly type: 'absent' }
  /** The size of the whole answer that is under way. */
  | { readonly type: 'total'; readonly entries: number; readonly bytes: number }
  /** The follower cannot use the rest of the answer. */
  | { readonly type: 'stop' }
  /** In place of blocks: some of an opening. */
  | { readonly type: 'part'; readonly bytes: Uint8Array }
  | { readonly type: 'challenge'; readonly nonce: Uint8Array }
  | { readonly type: 'proof'; readonly proof: Uint8Array }
  /** The log is not served to the receiver. */
  | ({ readonly type: 'refused'; readonly blocks: readonly Uint8Array[] } & Fault)
  | { readonly type: 'note'; readonly kind: string; readonly data: Uint8Array }

/** What they say about the stream that all logs share. */
export type TrunkMessage =
  | { readonly type: 'greet'; readonly attempt: number; readonly size: number }
  /** Lists of tags, the second with a digest after each. */
  | { readonly type: 'have' | 'also' | 'gone'; readonly bytes: Uint8Array }
  /** Some of a large frame. */
  | { readonly type: 'piece'; readonly bytes: Uint8Array }
  /** How many bytes have been read, of all frames but these. */
  | { readonly type: 'got'; readonly bytes: number }

export type Type = (Message | TrunkMessage)['type']
export type MessageOf<Name extends Type> = (Message | TrunkMessage) & { readonly type: Name }

type Check = (value: unknown) => boolean

const isCount: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0
const isText: Check = (value) => typeof value === 'string'
const isBytes: Check = (value) => value instanceof Uint8Array && value.length <= MAX_OPAQUE
const isCode: Check = (value) => typeof value === 'string' && /^ERR_[A-Z_]{1,40}$/.test(value)
/** It is shown to the user, perhaps in a terminal. */
const isSentence: Check = (value) => typeof value === 'string' && value === sentence(value)
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value)
const record =
  (fields: Record<string, Check>): Check =>
  (value) =>
    Object.entries(fields).every(([name, check]) => check((value as Record<string, unknown> | null)?.[name]))

export function isHashList(value: unknown): value is string[] {
  return Array.isArray(value) && value.length <= MAX_HASHES && value.every(isHash)
}

/** Makes a text fit to be told to a peer. */
export function sentence(text: string): string {
  return text.slice(0, 1000).replace(/[\p{Cc}\p{Cs}]/gu, ' ')
}

export function faultOf(error: unknown): Fault {
  const code = (error as Partial<Fault> | undefined)?.code
  return { code: isCode(code) ? code! : 'ERR_NETWORK', reason: sentence(messageOf(error)) }
}

/** In the order of their numbers, from 1. The body of one with `raw` is not a map. */
const FIELDS: Record<Type, Record<string, Check> | 'raw'> = {
  hello: { address: isText, ticket: isCount },
  ask: { ticket: isCount },
  want: { have: isHashList, guess: isHashList, blind: optional((value) => value === true), base: optional(isBytes) },
  heads: {
    heads: isHashList,
    length: isCount,
    ticket: isCount,
    content: optional(record({ lacking: isCount, problem: optional(isSentence), code: optional(isCode) })),
    declined: optional(record({ code: isCode, reason: isSentence })),
  },
  offer: { hashes: isHashList },
  blocks: 'raw',
  done: {},
  absent: {},
  total: { entries: isCount, bytes: isCount },
  stop: {},
  part: 'raw',
  challenge: { nonce: (value) => value instanceof Uint8Array && value.length === 32 },
  proof: { proof: isBytes },
  refused: { code: isCode, reason: isSentence, blocks: (value) => Array.isArray(value) && value.every(isBytes) },
  note: { kind: isText, data: isBytes },
  greet: { attempt: isCount, size: isCount },
  have: 'raw',
  also: 'raw',
  gone: 'raw',
  piece: 'raw',
  got: { bytes: isCount },
}
const TYPES = Object.keys(FIELDS) as Type[]
const KNOWN = { 1: TYPES.slice(0, 8), 2: TYPES }

export function encodeFrame(message: Message | TrunkMessage): Uint8Array {
  return encodeTagged(message, undefined)
}

export function encodeTagged(message: Message | TrunkMessage, tag: Uint8Array | undefined): Uint8Array {
  const { type, ...fields } = message
  const listed = message.type === 'blocks'
  const parts = listed
    ? message.blocks
    : [FIELDS[type] === 'raw' ? (message as MessageOf<'piece'>).bytes : encodeValue(fields)]
  let at = HEADER_SIZE + (tag?.length ?? 0)
  const bytes = new Uint8Array(parts.reduce((size, part) => size + (listed ? 4 : 0) + part.length, at))
  bytes[0] = TYPES.indexOf(type) + 1
  setLength(bytes, 1, bytes.length - HEADER_SIZE)
  if (tag) bytes.set(tag, HEADER_SIZE)
  for (const part of parts) {
    if (listed) at = setLength(bytes, at, part.length)
    bytes.set(part, at)
    at += part.length
  }
  return bytes
}

// Without a DataView, which would move each small frame out of the JavaScript heap.

function setLength(bytes: Uint8Array, at: number, length: number): number {
  for (let byte = 0; byte < 4; byte++) bytes[at + byte] = length >>> (24 - 8 * byte)
  return at + 4
}

function getLength(bytes: Uint8Array, at: number): number {
  return bytes[at]! * 2 ** 24 + (bytes[at + 1]! << 16) + (bytes[at + 2]! << 8) + bytes[at + 3]!
}

export interface Header {
  /** Undefined for a type of a later version, whose frame is skipped. */
  readonly type: Type | undefined
  readonly size: number
}

/** Refuses an oversized frame before any of it is read. */
export function decodeHeader(bytes: Uint8Array, version: Version): Header {
  const type = KNOWN[version][bytes[0]! - 1]
  const size = getLength(bytes, 1)
  const large = type === 'blocks' || type === 'part'
  const body = large ? LIMITS.blockSize + 4 : type === 'hello' || type === 'ask' ? 1024 : 512 * 1024
  const limit = body + (version === 2 ? TAG_SIZE : 0)
  if (size <= limit) return { type, size }
  throw new HashloomError('ERR_LIMIT', `a frame has ${size} bytes; the limit for its type is ${limit}`)
}

/** Blocks and raw bytes are views of `body`. */
export function decodeBody<Name extends Type>(type: Name, body: Uint8Array): MessageOf<Name> {
  const checks: Record<string, Check> | 'raw' = FIELDS[type]
  if (type === 'blocks') return { type, blocks: splitBlocks(body) } as never
  if (checks === 'raw') return { type, bytes: body } as never
  const fields = decodeValue(body, { name: `a ${type} frame`, maxDepth: 8 }) as Record<string, unknown> | null
  const message: Record<string, unknown> = { type }
  for (const [name, isValid] of Object.entries(checks)) {
    const value = fields?.[name]
    if (!isValid(value)) throw new HashloomError('ERR_CORRUPT', `a ${type} frame has no valid ${name}`)
    if (value !== undefined) message[name] = value
  }
  return message as never
}

function splitBlocks(body: Uint8Array): Uint8Array[] {
  const blocks: Uint8Array[] = []
  for (let at = 0; at < body.length; ) {
    const end = at + 4 <= body.length ? at + 4 + getLength(body, at) : Infinity
    if (end > body.length) throw new HashloomError('ERR_CORRUPT', 'a block runs past the end of its frame')
    if (blocks.push(body.subarray(at + 4, end)) > MAX_BLOCKS) {
      throw new HashloomError('ERR_LIMIT', `a frame has more than ${MAX_BLOCKS} blocks`)
    }
    at = end
  }
  return blocks
}
