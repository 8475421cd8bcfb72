/**
 * Multihash functions: native in Node, WebCrypto in a browser, and `@noble/hashes` where neither has one.
 *
 * @example
 * ```js
 * import { findHasher } from '@hashloom/hashes'
 *
 * const { code, digest } = await findHasher('blake3').digest(new TextEncoder().encode('hello'))
 * console.log(code, digest.length) // => 30 32
 * ```
 *
 * @module
 */

export { createHasher } from './create.ts'
export { findHasher } from './find.ts'
export { blake2b256, blake3, identity, sha3_256, sha256, sha512 } from './hashers.ts'
export { checkVerifiable, verifyBlock } from './verify.ts'
