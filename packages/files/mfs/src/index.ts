export { type Difference, type DiffOptions, diff } from './diff.ts'
export { createMfs, type Mfs, type MfsOptions } from './mfs.ts'
export type { CidOptions } from './profiles.ts'
export { createRepublisher, type Publish, type Republisher, type RepublisherOptions } from './republisher.ts'
export type { Snapshot } from './snapshots.ts'
export { editTree, type Tree, type TreeOptions } from './tree.ts'
export type {
  CopyOptions,
  FileHandle,
  Files,
  MkdirOptions,
  OpenOptions,
  RemoveOptions,
  WriteOptions,
} from './types.ts'
export type { FileChange } from './watch.ts'
