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
