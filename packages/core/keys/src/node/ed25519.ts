/**
 * Ed25519 over raw bytes, by Node's own crypto. A browser gets the same functions from `@noble/curves`.
 *
 * @module
 */

import { createPrivateKey, createPublicKey, type KeyObject, sign as signWith, verify as verifyWith } from 'node:crypto'

const PKCS8_PREFIX = '302e020100300506032b657004220420'
const SPKI_PREFIX = '302a300506032b6570032100'

function privateKey(seed: Uint8Array): KeyObject {
  const key = Buffer.concat([Buffer.from(PKCS8_PREFIX, 'hex'), seed])
  return createPrivateKey({ key, format: 'der', type: 'pkcs8' })
}

/** The public key of a 32-byte seed. */
export function publicKey(seed: Uint8Array): Uint8Array {
  return new Uint8Array(createPublicKey(privateKey(seed)).export({ format: 'der', type: 'spki' }).subarray(-32))
}

/** A signature of 64 bytes. The same message and seed always give the same. */
export function sign(message: Uint8Array, seed: Uint8Array): Uint8Array {
  return new Uint8Array(signWith(null, message, privateKey(seed)))
}

/** Whether `signature` is that of `message` by the public key `raw`. False for anything malformed. */
export function verify(message: Uint8Array, signature: Uint8Array, raw: Uint8Array): boolean {
  try {
    const key = Buffer.concat([Buffer.from(SPKI_PREFIX, 'hex'), raw])
    return verifyWith(null, message, { key, format: 'der', type: 'spki' }, signature)
  } catch {
    return false
  }
}
