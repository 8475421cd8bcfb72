// WebCrypto has no ChaCha20-Poly1305.
import { chacha20poly1305 } from '@noble/ciphers/chacha.js'

/** The ciphertext and then its tag, in any number of pieces. */
export function encryptChunk(key: Uint8Array, nonce: Uint8Array, plain: Uint8Array): Uint8Array[] {
  return [chacha20poly1305(key, nonce).encrypt(plain)]
}

/** Throws unless the tag fits. */
export function decryptChunk(key: Uint8Array, nonce: Uint8Array, chunk: Uint8Array): Uint8Array {
  return chacha20poly1305(key, nonce).decrypt(chunk)
}

/** Passes on what `encryptChunk` has made to a reader that is done with each piece when it asks for the next. */
export function lend(pieces: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return pieces
}
