/**
 * Canonical DAG-CBOR: each value has one encoding, and each encoding one value, so the bytes can be hashed and signed.
 * What cannot be stored is refused with its path.
 *
 * @example
 * ```js
 * import { decodeValue, encodeValue } from '@hashloom/cbor'
 *
 * console.log(decodeValue(encodeValue({ tags: ['new'] })).tags[0]) // => new
 * try {
 *   encodeValue({ tags: [new Date()] })
 * } catch (error) {
 *   console.log(error.message.split(',')[0]) // => value.tags[0] is a Date
 * }
 * ```
 *
 * @module
 */

export { decodeValue, itemEnd } from './decode.ts'
export { encodeValue, type ValueOptions } from './encode.ts'
export { asLink, valueLinks } from './links.ts'
