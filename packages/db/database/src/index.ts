/**
 * Signed multi-writer databases on any `Repository`. Each is a stored log with a manifest, an access controller and an
 * index. The package is handed its store types and access controllers, so a bundle has only those that it uses.
 *
 * @example
 * ```js
 * import { createDatabases } from '@hashloom/database'
 * import { createIdentity } from '@hashloom/identity'
 * import { memoryRepository } from '@hashloom/blockstore'
 *
 * const notes = {
 *   type: 'notes',
 *   effect: ({ key }) => ({ keys: [String(key)] }),
 *   create: (db) => ({
 *     write: (key, value) => db.append([{ op: 'PUT', key, value }]),
 *     read: async (key) => (await db.newest(key))?.operation.value,
 *   }),
 * }
 * const anyone = { type: 'anyone', open: () => ({ canAppend: () => true }) }
 *
 * const databases = createDatabases({
 *   repository: memoryRepository(),
 *   identity: await createIdentity(),
 *   storeTypes: [notes],
 *   accessControllers: [anyone],
 * })
 * const db = await databases.open('mine', { type: 'notes', access: 'anyone' })
 * await db.write('monday', 'rain')
 * console.log(await db.read('monday')) // => rain
 * await databases.close()
 * ```
 *
 * @module
 */

export { createDatabases, type Databases, type DatabasesOptions } from './databases.ts'
export type { Events } from './handles/emitter.ts'
export type { Author, DatabaseLog, DatabaseSync, HandleEntry, LogRange, OrbitDbMembers } from './handles/orbitdb.ts'
export type { Schema } from './indexing/validation.ts'
export { type Address, isAddress, parseAddress } from './manifest/address.ts'
export type { DatabaseInfo } from './manifest/catalog.ts'
export type { AddressOptions, OpenOptions } from './open-options.ts'
export type {
  CompactOptions,
  Database,
  DatabaseCore,
  DatabaseEvents,
  Erasure,
  Snapshot,
  Snapshots,
  Usage,
} from './types.ts'
