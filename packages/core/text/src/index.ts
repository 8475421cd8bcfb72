/**
 * Keeps text whole on its way to and from UTF-8, and splits it into lines. `TextEncoder` and `TextDecoder` put U+FFFD in
 * place of what they cannot convert; these functions refuse it.
 *
 * @example
 * ```js
 * import { checkText, decodeText, splitLines } from '@hashloom/text'
 *
 * console.log(decodeText(Uint8Array.of(0xc3, 0xa9), 'the name')) // => é
 * try {
 *   checkText('😀'.slice(0, 1), 'the key')
 * } catch (error) {
 *   console.log(error.code) // => ERR_INVALID
 * }
 * for await (const line of splitLines(['one li', 'ne\r\n'], { maxLength: 80 })) console.log(line) // => one line
 * ```
 *
 * @module
 */
export { type LineOptions, splitLines } from './lines.ts'
export { checkText, decodePieces, decodeText, encodeText, isWellFormed } from './utf8.ts'
