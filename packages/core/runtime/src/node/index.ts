/**
 * What only Node has or needs: the check of its version, directories, and memory that is freed at once.
 *
 * @module
 */

export { makeDirectories } from './directories.ts'
export { createFree } from './free.ts'
export { checkNodeVersion } from './version.ts'
