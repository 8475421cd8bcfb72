/**
 * Guesses the encoding of a text file that does not name it: UTF-8, UTF-16 or Windows-1252. Text in any other encoding
 * is taken for Windows-1252 too, so tell the user whenever that is the answer.
 *
 * @example
 * ```js
 * import { guessCharset } from '@hashloom/charset'
 *
 * console.log(await guessCharset(Uint8Array.of(0x47, 0x72, 0xf6, 0xdf, 0x65))) // => windows-1252
 * ```
 *
 * @module
 */

export { type Charset, charsetOfMark, type GuessOptions, guessCharset } from './guess.ts'
