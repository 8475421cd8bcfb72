/**
 * What only Node has or needs: the check of its version, directories, reads that do not hold up the event loop, and
 * memory that is freed at once.
 *
 * @module
 */

export { makeDirectories } from './directories.ts'
export { createFree } from './free.ts'
export { QuickReads } from './quick-reads.ts'
export { checkNodeVersion } from './version.ts'
