/**
 * An append-only log in blocks, with word filters that let a search skip what cannot match. Old versions stay valid,
 * and only the blocks that a read visits are loaded.
 *
 * @example
 * ```js
 * import { memoryBlockstore } from '@hashloom/blockstore'
 * import { empty, restore } from '@hashloom/search-log'
 *
 * const blocks = memoryBlockstore()
 * const log = await empty(blocks).concat([
 *   { from: 'ada', body: 'Good morning' },
 *   { from: 'ada', body: 'LOL, that works' },
 * ])
 * const copy = await restore(blocks, await log.persist())
 * const { index } = await copy.iterator({ filter: { from: 'ada', body: 'lol' } }).next()
 * console.log(index) // => 1
 * ```
 *
 * @module
 */

export type { SearchFilter } from './query.ts'
export type { Found } from './scan.ts'
export {
  type EmptyOptions,
  empty,
  restore,
  type SearchIterator,
  type SearchLog,
  type SearchOptions,
} from './search-log.ts'
export type { SearchBlocks } from './tree.ts'
