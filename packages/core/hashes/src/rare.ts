import type { Hasher } from '@hashloom/interface'
import { blake2b, blake2s } from '@noble/hashes/blake2.js'
import { sha1 } from '@noble/hashes/legacy.js'
import { keccak_256, keccak_512, sha3_224, sha3_384, sha3_512, shake256 } from '@noble/hashes/sha3.js'
import { preferNative, sha256 } from '#platform'
import { createHasher } from './create.ts'

/** The other functions that Kubo can import with. They are reached only by name or code. */
export function rareHashers(): Hasher[] {
  // A shorter BLAKE2b is a function of its own, and not a longer one cut short.
  const blake2bSizes = Array.from({ length: 44 }, (_, index) => 20 + index).filter((size) => size !== 32)
  return [
    createHasher('sha1', 0x11, preferNative('sha1', sha1)),
    createHasher('sha3-512', 0x14, preferNative('sha3-512', sha3_512)),
    createHasher('sha3-384', 0x15, preferNative('sha3-384', sha3_384)),
    createHasher('sha3-224', 0x17, preferNative('sha3-224', sha3_224)),
    createHasher('shake-256', 0x19, (bytes) => shake256(bytes, { dkLen: 64 })),
    createHasher('keccak-256', 0x1b, keccak_256),
    createHasher('keccak-512', 0x1d, keccak_512),
    createHasher('dbl-sha2-256', 0x56, (bytes) => {
      const once = sha256(bytes)
      return once instanceof Uint8Array ? sha256(once) : once.then(sha256)
    }),
    createHasher('blake2s-256', 0xb260, preferNative('blake2s256', blake2s)),
    createHasher('blake2b-512', 0xb240, preferNative('blake2b512', blake2b)),
    ...blake2bSizes.map((size) =>
      createHasher(`blake2b-${8 * size}`, 0xb200 + size, (bytes) => blake2b(bytes, { dkLen: size })),
    ),
  ]
}
