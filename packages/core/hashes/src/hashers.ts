import type { Hasher } from '@hashloom/interface'
import { blake2b } from '@noble/hashes/blake2.js'
import { blake3 as portableBlake3 } from '@noble/hashes/blake3.js'
import * as platform from '#platform'
import { createHasher } from './create.ts'

/** `sha2-256`, the default for every block. */
export const sha256: Hasher = platform.sha256Hasher
/** `sha2-512`, whose digest has 64 bytes. */
export const sha512: Hasher = /* @__PURE__ */ createHasher('sha2-512', 0x13, platform.sha512)
/** `sha3-256`, as FIPS 202 has it. It is not Ethereum's `keccak-256`. */
export const sha3_256: Hasher = /* @__PURE__ */ createHasher('sha3-256', 0x16, platform.sha3)
/** `blake2b-256`. It runs in JavaScript on every platform, so it is slower than `sha256`. */
export const blake2b256: Hasher = /* @__PURE__ */ createHasher('blake2b-256', 0xb220, (bytes) =>
  blake2b(bytes, { dkLen: 32 }),
)
/** `blake3` with a digest of 32 bytes. It runs in JavaScript on every platform, so it is slower than `sha256`. */
export const blake3: Hasher = /* @__PURE__ */ createHasher('blake3', 0x1e, portableBlake3)
/** No hash at all: the digest is the bytes, so the CID holds its block. */
export const identity: Hasher = /* @__PURE__ */ createHasher('identity', 0x00, (bytes) => new Uint8Array(bytes))
