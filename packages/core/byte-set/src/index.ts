/**
 * A set of short byte strings, such as CIDs, that holds millions of them outside the JavaScript heap.
 *
 * @example
 * ```js
 * import { ByteSet } from '@hashloom/byte-set'
 *
 * const seen = new ByteSet()
 * console.log(seen.add(Uint8Array.of(1, 2))) // => true
 * console.log(seen.add(Uint8Array.of(1, 2))) // => false
 * console.log(seen.size) // => 1
 * ```
 *
 * @module
 */
export { ByteSet } from './byte-set.ts'
