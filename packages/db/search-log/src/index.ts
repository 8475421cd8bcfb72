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
