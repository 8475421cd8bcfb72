import type { Hasher } from '@hashloom/interface'
import { blake2b } from '@noble/hashes/blake2.js'
import { blake3 as portableBlake3 } from '@noble/hashes/blake3.js'
import { create } from 'multiformats/hashes/digest'
import type { MultihashDigest } from 'multiformats/hashes/interface'
import * as platform from '#platform'
import type { HashFunction } from './platform.ts'

/** Node's digests are Buffers, which compare unequal to the plain arrays in a parsed CID. */
function multihash(code: number, digest: Uint8Array): MultihashDigest {
  return create(code, digest.constructor === Uint8Array ? digest : new Uint8Array(digest))
}

/** Makes a hasher of a plain hash function. It is synchronous if the function is. */
export function createHasher(name: string, code: number, hash: HashFunction): Hasher {
  return {
    name,
    code,
    digest(bytes) {
      const digest = hash(bytes)
      return digest instanceof Uint8Array ? multihash(code, digest) : digest.then((value) => multihash(code, value))
    },
  }
}

export const sha256: Hasher = /* @__PURE__ */ createHasher('sha2-256', 0x12, platform.sha256)
export const sha512: Hasher = /* @__PURE__ */ createHasher('sha2-512', 0x13, platform.sha512)
export const sha3_256: Hasher = /* @__PURE__ */ createHasher('sha3-256', 0x16, platform.sha3)
export const blake2b256: Hasher = /* @__PURE__ */ createHasher('blake2b-256', 0xb220, (bytes) =>
  blake2b(bytes, { dkLen: 32 }),
)
export const blake3: Hasher = /* @__PURE__ */ createHasher('blake3', 0x1e, portableBlake3)
export const identity: Hasher = /* @__PURE__ */ createHasher('identity', 0x00, (bytes) => new Uint8Array(bytes))
