/**
 * ECDSA on secp256k1 over raw bytes, as identities and entries are signed, one at a time or in batches on several
 * threads.
 *
 * @module
 */

export type { BatchVerifier, Secp256k1, SignatureCheck } from './curve.ts'
export { messageDigest } from './digest.ts'
export { loadSecp256k1 } from './load.ts'
export { randomSecp256k1Key } from './private-key.ts'
