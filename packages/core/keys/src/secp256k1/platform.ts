import { sha256 } from '@noble/hashes/sha2.js'
import type { Secp256k1 } from './curve.ts'
import { portable } from './portable.ts'

export function messageDigest(message: Uint8Array): Uint8Array {
  return sha256(message)
}

export async function loadNative(): Promise<Secp256k1 | undefined> {
  return undefined
}

/** There is no other here, and `import()` would cost a page a request, and a bundle some of its tree shaking. */
export async function loadPortable(): Promise<Secp256k1> {
  return portable
}
