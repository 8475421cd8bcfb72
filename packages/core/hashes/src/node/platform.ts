import crypto from 'node:crypto'
import type { Hasher } from '@hashloom/interface'
import { checkNodeVersion } from '@hashloom/runtime/node'
import { create, Digest } from 'multiformats/hashes/digest'
import type { HashFunction } from '../create.ts'

checkNodeVersion()

export const sha256: HashFunction = (bytes) => crypto.hash('sha256', bytes, 'buffer')
export const sha512: HashFunction = (bytes) => crypto.hash('sha512', bytes, 'buffer')
export const sha3: HashFunction = (bytes) => crypto.hash('sha3-256', bytes, 'buffer')

const SHA2_256 = 0x12

export const sha256Hasher: Hasher = {
  name: 'sha2-256',
  code: SHA2_256,
  digest(bytes) {
    // For a small block, an ArrayBuffer costs more than the hashing. A string has none, nor has a short array of its own.
    const text = crypto.hash('sha256', bytes, 'binary')
    const multihash = new Uint8Array(34)
    const digest = new Uint8Array(32)
    multihash[0] = SHA2_256
    multihash[1] = 32
    for (let i = 0; i < 32; i++) multihash[2 + i] = digest[i] = text.charCodeAt(i)
    return new Digest(SHA2_256, 32, digest, multihash)
  },
  async digestInBackground(bytes) {
    return create(SHA2_256, new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>)))
  },
}

/** OpenSSL's function of this name, or `portable` in a build of Node that lacks it. */
export function preferNative(algorithm: string, portable: HashFunction): HashFunction {
  let present: boolean | undefined
  return (bytes) => {
    // Asked on first use, since listing the functions would slow every start.
    present ??= crypto.getHashes().includes(algorithm)
    return present ? crypto.hash(algorithm, bytes, 'buffer') : portable(bytes)
  }
}
