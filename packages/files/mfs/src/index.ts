/**
 * A mutable file system over a repository. Each change is committed when it resolves, and after any edits a file or a
 * directory has the CID that importing the same content gives.
 *
 * @example
 * ```js
 * import { memoryRepository } from '@hashloom/blockstore'
 * import { createMfs } from '@hashloom/mfs'
 *
 * const files = createMfs(memoryRepository())
 * await files.write('/notes/a.txt', 'hello there\n', { create: true, parents: true })
 * await files.write('/notes/a.txt', 'world', { offset: 6 })
 * console.log(String((await files.stat('/notes/a.txt')).cid)) // => QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o
 * ```
 *
 * @module
 */

export { type Difference, type DiffOptions, diff } from './diff.ts'
export { createMfs, type Mfs, type MfsOptions } from './mfs.ts'
export type { CidOptions } from './profiles.ts'
export type { Publish, RepublisherOptions } from './republisher.ts'
export type { Snapshot } from './snapshots.ts'
export { editTree, type Tree, type TreeOptions } from './tree.ts'
export type { CopyOptions, FileHandle, Files, MkdirOptions, OpenOptions, RemoveOptions, WriteOptions } from './types.ts'
export type { FileChange } from './watch.ts'
