/**
 * Stores in memory, wrappers that tier, cache or verify another store, and adapters to and from `interface-
 * blockstore`.
 *
 * @example
 * ```js
 * import { cachedBlockstore, memoryBlockstore, verifyingBlockstore } from '@hashloom/blockstore'
 * import { CID } from 'multiformats/cid'
 *
 * const store = cachedBlockstore(verifyingBlockstore(memoryBlockstore()), { maxBytes: 1 << 20 })
 * const cid = CID.parse('bafkreiepinbumzepnoln7co5vea4kf3lcctnqolb3u6bvsellgznymt2uq')
 *
 * await store.put(cid, new TextEncoder().encode('ho')).catch((error) => console.log(error.code)) // => ERR_CORRUPT
 * await store.put(cid, new TextEncoder().encode('hi'))
 * console.log(await store.has(cid)) // => true
 * ```
 *
 * @module
 */

export { type CacheOptions, cachedBlockstore } from './cached.ts'
export { type ForeignBlockstore, type ForeignOptions, fromInterfaceBlockstore } from './from-interface.ts'
export { memoryBlockstore } from './memory-blockstore.ts'
export { memoryDatastore } from './memory-datastore.ts'
export { memoryRepository } from './memory-repository.ts'
export { tieredBlockstore } from './tiered.ts'
export { type InterfaceBlockstore, toInterfaceBlockstore } from './to-interface.ts'
export { type VerifyOptions, verifyingBlockstore } from './verifying.ts'
