/**
 * A folder that many can write to: a database whose entries are file changes and whose state is a UnixFS tree.
 * `node.drive(name)` of `@hashloom/node` opens one. This package is the store type, and the code that keeps a folder
 * on disk in step with it.
 *
 * @example
 * ```js
 * import { ipfsAccess } from '@hashloom/access'
 * import { memoryRepository } from '@hashloom/blockstore'
 * import { createDatabases } from '@hashloom/database'
 * import { driveType } from '@hashloom/drive'
 * import { createIdentity } from '@hashloom/identity'
 *
 * const repository = memoryRepository()
 * const databases = createDatabases({
 *   repository,
 *   identity: await createIdentity(),
 *   storeTypes: [driveType({ repository })],
 *   accessControllers: [ipfsAccess],
 * })
 * const drive = await databases.open('notes', { type: 'drive' })
 * await drive.write('/hello.txt', 'hello world\n')
 * console.log(String((await drive.stat('/hello.txt')).cid)) // => QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o
 * await databases.close()
 * ```
 *
 * @module
 */

export { type DriveProfile, driveProfile, driveType } from './drive.ts'
export type { Leaf, Metadata, Origin } from './operation.ts'
export type {
  DriveApi,
  DriveChange,
  DriveDifference,
  DriveEdit,
  DriveEntry,
  DriveTypeOptions,
  DriveVersion,
  FetchOptions,
  LeafVersion,
  Moment,
  PathVersions,
  PruneOptions,
  RemoveOptions,
  WriteOptions,
} from './types.ts'
