export { decodeValue, itemEnd } from './cbor/decode.ts'
export { encodeValue, type ValueOptions } from './cbor/encode.ts'
export { valueLinks } from './cbor/links.ts'
export { createEntry, type EntryInput } from './create.ts'
export { checkTime, type DecodeOptions, decodeEntry } from './decode.ts'
export { cidToHash, type HashedBlock, hashBlock, hashToCid, isHash } from './hash.ts'
export { decryptPayload, encodePayload, openBlock, readPayload } from './payload.ts'
export {
  type EntryVerifier,
  entryVerifier,
  type IdentityOptions,
  type IdentitySource,
  type VerifyOptions,
} from './verify.ts'
