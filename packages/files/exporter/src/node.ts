/**
 * Writes UnixFS files and trees to disk, and never outside the target, and reads tar archives. For Node only.
 *
 * @module
 */

export type { Written } from './node/disk-writer.ts'
export { type SaveOptions, saveTar, saveTree } from './node/save.ts'
export { type TarMember, tarMembers } from './node/tar-members.ts'
