/**
 * Cuts files into chunks exactly where Kubo does. A chunker only returns lengths: buffering, hashing and storing are
 * the importer's job.
 *
 * @example
 * ```js
 * import { parseChunker } from '@hashloom/chunkers'
 *
 * const chunker = parseChunker('size-4')
 * console.log(chunker.cut(new Uint8Array(10), false)) // => [ 4, 4 ]
 * console.log(chunker.cut(new Uint8Array(10), true)) // => [ 4, 4, 2 ]
 * ```
 *
 * @module
 */

export { buzhash } from './buzhash.ts'
export { fixedSize } from './fixed.ts'
export { parseChunker } from './parse.ts'
export { type RabinOptions, rabin } from './rabin.ts'
