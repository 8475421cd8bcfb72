/**
 * Splits a text into case-folded words, by the rules of Unicode 15.0 on every platform, so that a stored index finds
 * the same words wherever it is read.
 *
 * @example
 * ```js
 * import { words } from '@hashloom/words'
 *
 * console.log(words('Die Straße, 東京').join(' ')) // => die strasse 東 東京 京
 * ```
 *
 * @module
 */

export { words } from './words.ts'
