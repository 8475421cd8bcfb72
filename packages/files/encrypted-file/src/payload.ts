// The payload of an age file: a nonce, and then the content in chunks that are each encrypted alone.
import { type Content, contentBytes } from '@hashloom/importer'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { hkdf } from '@noble/hashes/hkdf.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { utf8ToBytes } from '@noble/hashes/utils.js'
import { decryptChunk, encryptChunk } from '#cipher'

export const NONCE_SIZE = 16
export const TAG_SIZE = 16
const PLAIN_CHUNK = 65_536
const STORED_CHUNK = PLAIN_CHUNK + TAG_SIZE

/** Which bytes of the content to read. The default is all of them. */
export interface Range extends AbortOptions {
  /** The first byte. At or past the end, there is nothing to read. */
  readonly offset?: number | undefined
  /** The most bytes to read. */
  readonly length?: number | undefined
}

/** Gives a range of encrypted bytes, or as much of it as there is. Without a `length` it reads to the end. */
export type ReadRange = (range: Range & { readonly offset: number }) => AsyncIterable<Uint8Array>

export interface PayloadKey {
  readonly fileKey: Uint8Array
  readonly nonce: Uint8Array
}

function chunkKey({ fileKey, nonce }: PayloadKey): Uint8Array {
  return hkdf(sha256, fileKey, nonce, utf8ToBytes('payload'), 32)
}

/** An 11-byte counter, and a flag on the last chunk, so that a file which is cut short does not decrypt. */
function chunkNonce(index: number, last: boolean): Uint8Array {
  const nonce = new Uint8Array(12)
  new DataView(nonce.buffer).setBigUint64(3, BigInt(index))
  nonce[11] = last ? 1 : 0
  return nonce
}

/** Each chunk is valid until the next is asked for. The last is empty only if it is the only one. */
async function* chunksOf(
  pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  size: number,
): AsyncGenerator<readonly [chunk: Uint8Array, last: boolean]> {
  let held = new Uint8Array(0)
  let filled = 0
  /** Small content, which comes in one piece, is spared the buffer for a whole chunk. */
  function hold(part: Uint8Array): void {
    if (filled + part.length > held.length) {
      const larger = new Uint8Array(held.length === 0 ? part.length : size)
      larger.set(held)
      held = larger
    }
    held.set(part, filled)
  }
  for await (const piece of pieces) {
    let at = 0
    // A full chunk waits for one more byte, which tells that it is not the last.
    while (filled + piece.length - at > size) {
      const part = piece.subarray(at, at + size - filled)
      if (filled > 0) hold(part)
      yield [filled > 0 ? held : part, false]
      at += part.length
      filled = 0
    }
    hold(piece.subarray(at))
    filled += piece.length - at
  }
  yield [held.subarray(0, filled), true]
}

export async function* encryptPayload(
  key: PayloadKey,
  content: Content,
  options?: AbortOptions,
): AsyncGenerator<Uint8Array, void> {
  const secret = chunkKey(key)
  const bytes = contentBytes(content, options)
  let index = 0
  yield key.nonce
  for await (const [chunk, last] of chunksOf(bytes instanceof Uint8Array ? [bytes] : bytes, PLAIN_CHUNK)) {
    options?.signal?.throwIfAborted()
    yield* encryptChunk(secret, chunkNonce(index++, last), chunk)
  }
}

export function checkRange({ offset = 0, length = 0 }: Range): void {
  for (const [name, value] of Object.entries({ offset, length })) {
    if (value === Number.POSITIVE_INFINITY || (Number.isInteger(value) && value >= 0)) continue
    throw new HashloomError('ERR_INVALID', `${name} must be a whole number from 0, not ${JSON.stringify(value)}`)
  }
}

/** Reads only the chunks that the range touches. `read` counts from the start of the nonce. */
export async function* decryptPayload(
  key: PayloadKey,
  read: ReadRange,
  { offset = 0, length = Number.POSITIVE_INFINITY, signal }: Range,
): AsyncGenerator<Uint8Array, void> {
  if (length === 0 || offset > 2 ** 52) return
  const secret = chunkKey(key)
  const end = offset + length
  const first = Math.floor(offset / PLAIN_CHUNK)
  const stored = (Math.ceil(end / PLAIN_CHUNK) - first) * STORED_CHUNK + 1
  const pieces = read({
    offset: NONCE_SIZE + first * STORED_CHUNK,
    length: stored < 2 ** 52 ? stored : undefined,
    signal,
  })
  let index = first
  for await (const [chunk, last] of chunksOf(pieces, STORED_CHUNK)) {
    signal?.throwIfAborted()
    if (chunk.length === 0 && first > 0) return
    const start = index * PLAIN_CHUNK
    const plain = openChunk(secret, index++, last, chunk)
    const part = plain.subarray(Math.max(0, offset - start), Math.min(end - start, PLAIN_CHUNK))
    if (part.length > 0) yield part
    if (start + PLAIN_CHUNK >= end) return
  }
}

function openChunk(secret: Uint8Array, index: number, last: boolean, chunk: Uint8Array): Uint8Array {
  let cause: unknown
  try {
    if (chunk.length >= TAG_SIZE + Math.min(index, 1)) return decryptChunk(secret, chunkNonce(index, last), chunk)
  } catch (error) {
    cause = error
  }
  const fault = last ? 'it is cut short or damaged' : 'it is damaged'
  throw new HashloomError(
    'ERR_DECRYPT',
    `the content does not decrypt from byte ${index * PLAIN_CHUNK}: ${fault}, or the key is another's`,
    { cause },
  )
}

/** The bytes of content in so many bytes of a payload. */
export function plainSize(stored: number): number {
  const chunks = Math.max(0, stored - NONCE_SIZE)
  return Math.floor(chunks / STORED_CHUNK) * PLAIN_CHUNK + Math.max(0, (chunks % STORED_CHUNK) - TAG_SIZE)
}
