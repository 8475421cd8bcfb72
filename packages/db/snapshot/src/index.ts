/**
 * The state of a database under one CID. A snapshot is the operations that still matter, in a tree by key, with a signed
 * statement on top. A view reads one from any source of blocks, and fetches only those that a read needs.
 *
 * @example
 * ```js
 * import { ipfsAccess } from '@hashloom/access'
 * import { memoryRepository } from '@hashloom/blockstore'
 * import { createDatabases } from '@hashloom/database'
 * import { createIdentity } from '@hashloom/identity'
 * import { openView, takeSnapshot } from '@hashloom/snapshot'
 * import { keyvalue } from '@hashloom/stores'
 *
 * const repository = memoryRepository()
 * const parts = { storeTypes: [keyvalue], accessControllers: [ipfsAccess] }
 * const databases = createDatabases({ repository, identity: await createIdentity(), ...parts })
 * const db = await databases.open('weather', { type: 'keyvalue' })
 * await db.put('monday', 'rain')
 * const { cid } = await takeSnapshot(db)
 * await databases.close()
 *
 * const view = await openView(repository.blocks, cid, parts)
 * console.log(await view.get('monday')) // => rain
 * ```
 *
 * @module
 */

export { type CopyStateOptions, copyState } from './copy.ts'
export { takeSnapshot } from './take.ts'
export { measureUsage } from './usage.ts'
export { openView, type SnapshotDifference, snapshotCid, type View, type ViewCore, type ViewOptions } from './view.ts'
