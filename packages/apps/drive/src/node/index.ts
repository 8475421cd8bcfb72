/**
 * Keeps a folder on disk in step with a drive. For Node.
 *
 * @module
 */

export { driveOfFolder, type SyncedFolder, syncedFolders } from './bindings.ts'
export { checkOutFolder } from './checkout.ts'
export { type MirrorOptions, mirrorFolder } from './mirror.ts'
export { pullFolder } from './pull.ts'
export { pushFolder } from './push.ts'
export { folderStatus } from './status.ts'
export type { FolderDrive, FolderEvent, FolderOptions, FolderSettings } from './types.ts'
