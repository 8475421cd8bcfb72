export { itemEnd, valueLinks } from '@hashloom/cbor'
export { checkTime } from './decode.ts'
export { isHash } from './hash.ts'
export { encodePayload } from './payload.ts'
