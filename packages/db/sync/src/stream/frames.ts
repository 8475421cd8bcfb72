import { decodeValue, encodeValue, isHash } from '@hashloom/entry'
import { HashloomError, LIMITS } from '@hashloom/interface'

// The messages of the stream protocol, and their bytes. docs/sync.md is its specification.

export const PROTOCOL = '/hashloom/sync/1.0.0'

export const HEADER_SIZE = 5
/** In one list. */
const MAX_HASHES = 8192
export const MAX_HEADS = 4096
export const MAX_BLOCKS = 1024

export type Message =
  /** The follower names the database. */
  | { readonly type: 'hello'; readonly address: string; readonly ticket: number }
  /** The follower asks for the heads as they are now. */
  | { readonly type: 'ask'; readonly ticket: number }
  /** The follower asks for all that is not in `have` or among its ancestors. With `guess`, it has more than those. */
  | { readonly type: 'want'; readonly have: readonly string[]; readonly guess: readonly string[] }
  | { readonly type: 'heads'; readonly heads: readonly string[]; readonly length: number; readonly ticket: number }
  /** In place of blocks: a sample of what would be sent, for the follower to say which it has. */
  | { readonly type: 'offer'; readonly hashes: readonly string[] }
  | { readonly type: 'blocks'; readonly blocks: readonly Uint8Array[] }
  | { readonly type: 'done' }
  /** The database is not open here. */
  | { readonly type: 'absent' }

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0
const isText = (value: unknown): boolean => typeof value === 'string'

export function isHashList(value: unknown): value is string[] {
  return Array.isArray(value) && value.length <= MAX_HASHES && value.every(isHash)
}

/** In the order of their numbers, from 1. */
const FIELDS: Record<Message['type'], Record<string, (value: unknown) => boolean>> = {
  hello: { address: isText, ticket: isCount },
  ask: { ticket: isCount },
  want: { have: isHashList, guess: isHashList },
  heads: { heads: isHashList, length: isCount, ticket: isCount },
  offer: { hashes: isHashList },
  blocks: {},
  done: {},
  absent: {},
}
const TYPES = Object.keys(FIELDS) as Message['type'][]

function frame(type: Message['type'], size: number): [Uint8Array, DataView] {
  const bytes = new Uint8Array(HEADER_SIZE + size)
  const view = new DataView(bytes.buffer)
  view.setUint8(0, TYPES.indexOf(type) + 1)
  view.setUint32(1, size)
  return [bytes, view]
}

export function encodeFrame(message: Message): Uint8Array {
  if (message.type !== 'blocks') {
    const { type, ...fields } = message
    const body = encodeValue(fields)
    const [bytes] = frame(type, body.length)
    bytes.set(body, HEADER_SIZE)
    return bytes
  }
  const size = message.blocks.reduce((sum, block) => sum + 4 + block.length, 0)
  const [bytes, view] = frame('blocks', size)
  let at = HEADER_SIZE
  for (const block of message.blocks) {
    view.setUint32(at, block.length)
    bytes.set(block, at + 4)
    at += 4 + block.length
  }
  return bytes
}

export interface Header {
  /** Undefined for a type of a later version, whose frame is skipped. */
  readonly type: Message['type'] | undefined
  readonly size: number
}

/** Refuses an oversized frame before any of it is read. */
export function decodeHeader(bytes: Uint8Array): Header {
  const type = TYPES[bytes[0]! - 1]
  const size = new DataView(bytes.buffer, bytes.byteOffset).getUint32(1)
  const limit = type === 'blocks' ? LIMITS.blockSize + 4 : type === 'hello' || type === 'ask' ? 1024 : 512 * 1024
  if (size <= limit) return { type, size }
  throw new HashloomError('ERR_LIMIT', `a frame has ${size} bytes; the limit for its type is ${limit}`)
}

/** Blocks are views of `body`. */
export function decodeBody(type: Message['type'], body: Uint8Array): Message {
  if (type === 'blocks') return { type, blocks: splitBlocks(body) }
  const fields = decodeValue(body, { name: `a ${type} frame`, maxDepth: 8 }) as Record<string, unknown> | null
  const message: Record<string, unknown> = { type }
  for (const [name, isValid] of Object.entries(FIELDS[type])) {
    if (!isValid(fields?.[name])) throw new HashloomError('ERR_CORRUPT', `a ${type} frame has no valid ${name}`)
    message[name] = fields![name]
  }
  return message as Message
}

function splitBlocks(body: Uint8Array): Uint8Array[] {
  const view = new DataView(body.buffer, body.byteOffset, body.length)
  const blocks: Uint8Array[] = []
  for (let at = 0; at < body.length; ) {
    const end = at + 4 <= body.length ? at + 4 + view.getUint32(at) : Infinity
    if (end > body.length) throw new HashloomError('ERR_CORRUPT', 'a block runs past the end of its frame')
    if (blocks.push(body.subarray(at + 4, end)) > MAX_BLOCKS) {
      throw new HashloomError('ERR_LIMIT', `a frame has more than ${MAX_BLOCKS} blocks`)
    }
    at = end
  }
  return blocks
}
