/**
 * Ed25519 over raw bytes, by `@noble/curves`. Node gets the same functions from its own crypto.
 *
 * @module
 */

import { ed25519 } from '@noble/curves/ed25519.js'

/** The public key of a 32-byte seed. */
export function publicKey(seed: Uint8Array): Uint8Array {
  return ed25519.getPublicKey(seed)
}

/** A signature of 64 bytes. The same message and seed always give the same. */
export function sign(message: Uint8Array, seed: Uint8Array): Uint8Array {
  return ed25519.sign(message, seed)
}

/** Whether `signature` is that of `message` by the public `key`. False for anything malformed. */
export function verify(message: Uint8Array, signature: Uint8Array, key: Uint8Array): boolean {
  try {
    return ed25519.verify(signature, message, key, { zip215: false })
  } catch {
    return false
  }
}
