export { decodeValue } from './cbor/decode.ts'
export { encodeValue, type ValueOptions } from './cbor/encode.ts'
export { createEntry, type EntryInput } from './create.ts'
export { type DecodeOptions, decodeEntry } from './decode.ts'
export { cidToHash, type HashedBlock, hashBlock, hashToCid } from './hash.ts'
export { decryptPayload } from './payload.ts'
export {
  type EntryVerifier,
  entryVerifier,
  type IdentityOptions,
  type IdentitySource,
  type VerifyOptions,
} from './verify.ts'
