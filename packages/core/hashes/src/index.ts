export { createHasher } from './create.ts'
export { findHasher } from './find.ts'
export { blake2b256, blake3, identity, sha3_256, sha256, sha512 } from './hashers.ts'
export { verifyBlock } from './verify.ts'
