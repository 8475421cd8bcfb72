/**
 * HMAC with SHA-256, for signatures, derived keys and the hidden keys of encrypted tables.
 *
 * @module
 */

import { sha256 } from '@noble/hashes/sha2.js'

const BLOCK = 64

/**
 * HMAC-SHA-256 under one key, for any number of messages. Signing needs it in every page, and the library's, which
 * serves any hash, takes over half a kilobyte more.
 */
export function hmacSha256(key: Uint8Array): (message: Uint8Array) => Uint8Array<ArrayBuffer> {
  const block = new Uint8Array(BLOCK)
  block.set(key.length > BLOCK ? sha256(key) : key)
  const [inner, outer] = [0x36, 0x5c].map((pad) => sha256.create().update(block.map((byte) => byte ^ pad)))
  return (message) => outer!.clone().update(inner!.clone().update(message).digest()).digest()
}
