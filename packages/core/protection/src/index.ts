/**
 * Refuses options that ask a call for encryption or access control which it does not give. Ignoring them, as other
 * unknown options are ignored, would store a secret in the clear.
 *
 * @example
 * ```js
 * import { checkProtection } from '@hashloom/protection'
 *
 * checkProtection('save', { colour: 'red', encrypt: false })
 * try {
 *   checkProtection('save', { encrypt: true })
 * } catch (error) {
 *   console.log(error.code) // => ERR_INVALID
 * }
 * ```
 *
 * @module
 */

export { checkEncryption, checkProtection } from './check.ts'
