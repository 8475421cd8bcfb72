/**
 * Reads UnixFS files and directories from any block store, in Node or a browser. It reads ahead in bounded memory,
 * keeps the stored order, and fetches only the blocks that a range or a name needs.
 *
 * @example
 * ```js
 * import { memoryBlockstore } from '@hashloom/blockstore'
 * import { cat, stat } from '@hashloom/exporter'
 *
 * // This CID holds its five bytes itself, so the store can be empty.
 * const cid = 'bafkqablimvwgy3y'
 * const blocks = memoryBlockstore()
 * console.log((await stat(blocks, cid)).size) // => 5
 * for await (const bytes of cat(blocks, cid, { offset: 1, length: 3 })) {
 *   console.log(new TextDecoder().decode(bytes)) // => ell
 * }
 * ```
 *
 * @module
 */

export type { EntryType, FileEntry } from './entry.ts'
export { type CatOptions, cat, type FileReader, openFile, type RangeOptions } from './file.ts'
export { type LsOptions, ls } from './ls.ts'
export { childFinder, type PathOptions, resolve, stat } from './resolve.ts'
export { tar } from './tar.ts'
export { type TreeLimits, type TreeOptions, type WalkEntry, type WalkOptions, walk } from './walk.ts'
