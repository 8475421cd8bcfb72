import { createCipheriv, createDecipheriv } from 'node:crypto'

const TAG = { authTagLength: 16 }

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
