import { sha256 } from '@noble/hashes/sha2.js'
import type { Secp256k1 } from './curve.ts'

/** The SHA-256 that a signature is over, at once and with no multihash around it. */
export function messageDigest(message: Uint8Array): Uint8Array {
  return sha256(message)
}

export async function loadNative(): Promise<Secp256k1 | undefined> {
  return undefined
}
