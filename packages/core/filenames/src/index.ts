/**
 * File names as strings that keep every byte. On disk and in UnixFS a name is bytes, which need not be UTF-8. Here each
 * byte that is not stands as a lone surrogate from U+DC80 to U+DCFF, as in Python, so a name that was listed can be
 * used again.
 *
 * @example
 * ```js
 * import { decodeName, encodeName, percentEncode } from '@hashloom/filenames'
 *
 * const name = decodeName(Uint8Array.of(0x63, 0x61, 0x66, 0xe9))
 * console.log(JSON.stringify(name)) // => "caf\udce9"
 * console.log(encodeName(name).at(-1)) // => 233
 * console.log(percentEncode(name)) // => caf%E9
 * ```
 *
 * @module
 */

export { checkName, decodeName, encodeName, sortedByName } from './names.ts'
export { percentDecode, percentEncode } from './percent.ts'
