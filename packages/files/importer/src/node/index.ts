/**
 * Files and folders on disk, as entries for `importEntries`. For Node only.
 *
 * @module
 */

export { type DiskEntries, type DiskEntry, type FolderOptions, folderEntries } from './folder.ts'
export { globEntries } from './glob.ts'
export { uselessRules } from './ignore.ts'
