import { createCipheriv, createDecipheriv } from 'node:crypto'
import { createFree } from '@hashloom/runtime/node'

const TAG = { authTagLength: 16 }
const WHOLE_CHUNK = 65_536
const FREED_TOGETHER = 16

export function encryptChunk(key: Uint8Array, nonce: Uint8Array, plain: Uint8Array): Uint8Array[] {
  const cipher = createCipheriv('chacha20-poly1305', key, nonce, TAG)
  const body = cipher.update(plain)
  cipher.final()
  return [body, cipher.getAuthTag()]
}

export function decryptChunk(key: Uint8Array, nonce: Uint8Array, chunk: Uint8Array): Uint8Array {
  const cipher = createDecipheriv('chacha20-poly1305', key, nonce, TAG)
  cipher.setAuthTag(chunk.subarray(-TAG.authTagLength))
  const plain = cipher.update(chunk.subarray(0, -TAG.authTagLength))
  cipher.final()
  return new Uint8Array(plain.buffer, plain.byteOffset, plain.length)
}

/** Node makes a buffer for each chunk. Left to the collector, those cost several times what the cipher does. */
export async function* lend(pieces: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  let free: ReturnType<typeof createFree> | undefined
  const spent: ArrayBufferLike[] = []
  for await (const piece of pieces) {
    yield piece
    const isOwn = piece.length === WHOLE_CHUNK && piece.buffer.byteLength === WHOLE_CHUNK
    if (!isOwn || spent.push(piece.buffer) < FREED_TOGETHER) continue
    free ??= createFree()
    free(...spent.splice(0))
  }
}
