/**
 * Joins any block store and datastore into a `Repository`, and holds what all stores share: the order of keys, the
 * rules for blocks, and the table in which owners declare the blocks that they keep from collection.
 *
 * @example
 * ```js
 * import { memoryBlockstore, memoryDatastore } from '@hashloom/blockstore'
 * import { sha256 } from '@hashloom/hashes'
 * import { createRepository, keep, keptRecords, withLease } from '@hashloom/repository'
 * import { CID } from 'multiformats/cid'
 *
 * const repository = createRepository({ blocks: memoryBlockstore(), datastore: memoryDatastore() })
 * const bytes = new TextEncoder().encode('hello')
 * const cid = CID.createV1(0x55, await sha256.digest(bytes))
 *
 * // The lease holds the block until the commit has declared it kept.
 * await withLease(repository, async (lease) => {
 *   await lease.putMany([{ cid, bytes }])
 *   await repository.commit({ changes: [keep('my-app', 'greeting', { direct: [cid] })] })
 * })
 * for await (const { owner, name } of keptRecords(repository.datastore)) console.log(owner, name) // => my-app greeting
 * ```
 *
 * @module
 */

export { adoptBlocks, blockKey, blockNotFound, inlineBytes, listedCid, storable } from './block-rules.ts'
export { addedTo, type Kept, type KeptRecord, keep, keptRecords, recordOf, unkeep } from './keep.ts'
export { checkKey, compareKeys, type KeyInterval, keyInterval } from './key-order.ts'
export { overlay } from './overlay.ts'
export { createRepository, type RepositoryOptions, withLease } from './repository.ts'
export { checkFinished, UNFINISHED } from './unfinished.ts'
