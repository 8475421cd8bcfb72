/**
 * One UnixFS directory, basic or sharded: add, find, remove and list its entries. It shards and unshards as the
 * profile says, so that its CID depends on its entries and not on the edits that led to them.
 *
 * @example
 * ```js
 * import { memoryBlockstore } from '@hashloom/blockstore'
 * import { createDirectory, openDirectory } from '@hashloom/directory'
 * import { sha256 } from '@hashloom/hashes'
 *
 * // What `createProfile()` of @hashloom/importer gives, as far as directories go.
 * const profile = {
 *   cidVersion: 0,
 *   hasher: sha256,
 *   shardFanout: 256,
 *   shardThreshold: 262144,
 *   shardEstimate: 'links',
 *   maxDirectoryLinks: 0,
 * }
 * const blocks = memoryBlockstore()
 * const empty = await createDirectory(blocks, profile).save(blocks)
 *
 * const directory = await openDirectory(blocks, empty.cid, profile)
 * await directory.set('docs', empty)
 * for await (const { name } of directory.entries()) console.log(name) // => docs
 * await directory.remove('docs')
 * console.log(`${(await directory.save(blocks)).cid}`) // => QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn
 * ```
 *
 * @module
 */

export { buildDirectory, type DirectoryEntry } from './build.ts'
export { createDirectory, type Directory, type EntriesOptions, openDirectory } from './directory.ts'
export { type Listing, listingOf } from './listing.ts'
