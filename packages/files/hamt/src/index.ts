/**
 * The hash array mapped trie of sharded UnixFS directories, with any fanout from 8 to 1024. It serves import, reading
 * and editing alike. Most programs want `@hashloom/directory`, which decides when to shard.
 *
 * @example
 * ```js
 * import { memoryBlockstore } from '@hashloom/blockstore'
 * import { Hamt } from '@hashloom/hamt'
 * import { sha256 } from '@hashloom/hashes'
 * import { blockCid, DAG_PB, encodeFile } from '@hashloom/unixfs'
 *
 * const blocks = memoryBlockstore()
 * async function save(bytes) {
 *   const cid = await blockCid(bytes, DAG_PB, { cidVersion: 0, hasher: sha256 })
 *   await blocks.put(cid, bytes)
 *   return cid
 * }
 *
 * const file = await save(encodeFile({}))
 * const name = new TextEncoder().encode('a')
 * const edited = await Hamt.empty(blocks, { bits: 4 }).set({ name, hash: file.bytes, tsize: 6 })
 * const { hamt } = await edited.save(save)
 * console.log(hamt.fanout, (await hamt.get(name)).tsize) // => 16 6
 * ```
 *
 * @module
 */

export { buildHamt, type Indexed } from './build.ts'
export { Hamt } from './hamt.ts'
export type { HamtOptions } from './shape.ts'
export type { SaveBlock } from './shard.ts'
