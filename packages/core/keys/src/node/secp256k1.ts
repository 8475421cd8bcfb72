import crypto from 'node:crypto'
import { checkNodeVersion } from '@hashloom/runtime/node'
import type { Secp256k1 } from '../secp256k1/curve.ts'

checkNodeVersion()

export function messageDigest(message: Uint8Array): Uint8Array {
  // A Buffer would be allocated off the heap, which takes as long as hashing an entry.
  const text = crypto.hash('sha256', message, 'binary')
  const digest = new Uint8Array(32)
  for (let at = 0; at < 32; at++) digest[at] = text.charCodeAt(at)
  return digest
}

/** Undefined on a platform with no prebuilt binding, and when optional dependencies were left out. */
export async function loadNative(): Promise<Secp256k1 | undefined> {
  return (await import('./native.ts')).native
}

export async function loadPortable(): Promise<Secp256k1> {
  return (await import('../secp256k1/portable.ts')).portable
}
