/**
 * A stored log whose history can be cut. Its user says which entries are dropped, and answers for them from then on, so
 * that a late entry can still name one as its parent. A `members` database is compacted this way.
 *
 * @module
 */

export type { CutOptions, Discard, PrunedLog, PrunedLogOptions } from './api.ts'
export { openPrunedLog } from './open.ts'
