/**
 * One signed log entry, byte for byte as OrbitDB writes it, and the checks on one that comes from outside.
 *
 * @example
 * ```js
 * import { createEntry, decodeEntry } from '@hashloom/entry'
 * import { createIdentity } from '@hashloom/identity'
 *
 * const entry = await createEntry(await createIdentity(), { id: 'notes', time: 1, payload: 'hello' })
 * const received = await decodeEntry(entry.bytes)
 * console.log(received.payload, received.hash === entry.hash) // => hello true
 * ```
 *
 * @module
 */

export { decodeValue, encodeValue, type ValueOptions } from '@hashloom/cbor'
export { createEntry, type EntryInput } from './create.ts'
export { type DecodeOptions, decodeEntry } from './decode.ts'
export { cidToHash, type HashedBlock, hashBlock, hashToCid, isHash } from './hash.ts'
export { decryptPayload, encodePayload } from './payload.ts'
export {
  type EntryVerifier,
  entryVerifier,
  type IdentityOptions,
  type IdentitySource,
  type VerifyOptions,
} from './verify.ts'
