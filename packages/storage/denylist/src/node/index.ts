/**
 * Denylists from the `.deny` files of some folders, read again when they change. For Node.
 *
 * @module
 */

export { type DenylistFolders, type FolderOptions, openDenylists } from './folders.ts'
