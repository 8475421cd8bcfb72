import type { Hasher } from '@hashloom/interface'
import { sha256 as portable256, sha512 as portable512 } from '@noble/hashes/sha2.js'
import { sha3_256 } from '@noble/hashes/sha3.js'
import { createHasher, type HashFunction } from './create.ts'

/** Below this many bytes, a trip to WebCrypto's thread takes longer than hashing in place. */
const WEBCRYPTO_FROM = 1024

function webCrypto(algorithm: string, portable: HashFunction): HashFunction {
  return (bytes) => {
    // A page that is not a secure context has no `subtle`.
    if (bytes.length < WEBCRYPTO_FROM || globalThis.crypto?.subtle === undefined) return portable(bytes)
    return crypto.subtle.digest(algorithm, bytes as Uint8Array<ArrayBuffer>).then((digest) => new Uint8Array(digest))
  }
}

export const sha256: HashFunction = /* @__PURE__ */ webCrypto('SHA-256', portable256)
export const sha512: HashFunction = /* @__PURE__ */ webCrypto('SHA-512', portable512)
export const sha3: HashFunction = sha3_256

export const sha256Hasher: Hasher = /* @__PURE__ */ createHasher('sha2-256', 0x12, sha256)

export function preferNative(_algorithm: string, portable: HashFunction): HashFunction {
  return portable
}
