/**
 * Who signed an entry: identities in OrbitDB's format, their providers, and the cipher for encrypted databases.
 *
 * @example
 * ```js
 * import { createIdentity, decodeIdentity, verifyIdentity } from '@hashloom/identity'
 *
 * const identity = await createIdentity()
 * const received = await decodeIdentity(identity.bytes)
 * await verifyIdentity(received)
 * console.log(received.type, received.id === identity.id) // => publickey true
 * ```
 *
 * @module
 */

export { decodeIdentity } from './block.ts'
export { passwordCipher } from './cipher.ts'
export { type CreateIdentityOptions, createIdentity } from './create.ts'
export { didKeyProvider, didKeyVerifier } from './did.ts'
export { publicKeyProvider } from './public-key.ts'
export { type IdentityResolver, identityResolver, type ResolverOptions, verifyIdentity } from './resolver.ts'
