import type { Hasher } from '@hashloom/interface'
import { create } from 'multiformats/hashes/digest'
import type { MultihashDigest } from 'multiformats/hashes/interface'

export type HashFunction = (bytes: Uint8Array) => Uint8Array | Promise<Uint8Array>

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
