import { type AbortOptions, type Block, type Blockstore, HashloomError, hasCode } from '@hashloom/interface'
import { adoptBlocks, blockKey, blockNotFound } from '@hashloom/repository'
import { LRUCache } from 'lru-cache'

/** What an entry costs beyond its bytes, so that a million tiny blocks count for what they take. */
const OVERHEAD = 256

/** Where the copies are kept. Give at most one of the two. */
export interface CacheOptions {
  /** The size of a cache in memory, which drops what was used longest ago. The default is 64 MiB. */
  readonly maxBytes?: number | undefined
  /** A store to hold the copies instead, such as one on disk. It is never trimmed, and can be emptied at any time. */
  readonly cache?: Blockstore | undefined
}

type Cache = Pick<Blockstore, 'get' | 'putMany' | 'delete' | 'borrows'>

/** Keeps copies of what is read and written. Only `store` is asked which blocks exist, since others may change it. */
export function cachedBlockstore(store: Blockstore, { maxBytes, cache: own }: CacheOptions = {}): Blockstore {
  if (maxBytes !== undefined && (own !== undefined || !(maxBytes >= 0))) {
    throw new HashloomError('ERR_INVALID', 'give a cache either `maxBytes`, of zero or more, or `cache`')
  }
  const cache = own ?? recentBlocks(maxBytes ?? 64 * 1024 * 1024)
  let deletions = 0

  async function putMany(blocks: readonly Block[], options?: AbortOptions): Promise<void> {
    await store.putMany(blocks, options)
    await cache.putMany(blocks, options)
  }

  return {
    borrows: store.borrows === true && cache.borrows === true,
    exposed: store.exposed || own?.exposed,
    async get(cid, options) {
      options?.signal?.throwIfAborted()
      try {
        return await cache.get(cid, options)
      } catch (error) {
        if (hasCode(error, 'ERR_CORRUPT')) await cache.delete(cid, options)
        else if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
      }
      const before = deletions
      const bytes = await store.get(cid, options)
      if (deletions === before) await cache.putMany([{ cid, bytes }], options)
      return bytes
    },
    has: (cid, options) => store.has(cid, options),
    put: (cid, bytes, options) => putMany([{ cid, bytes }], options),
    putMany,
    async delete(cid, options) {
      await store.delete(cid, options)
      deletions++
      await cache.delete(cid, options)
    },
    cids: (options) => store.cids(options),
    adopt: (cids, options) => adoptBlocks(store, cids, options),
  }
}

function recentBlocks(maxBytes: number): Cache {
  // The library takes only a whole, positive and finite size.
  const maxSize = Math.min(Math.max(Math.floor(maxBytes), 1), Number.MAX_SAFE_INTEGER)
  const entries = new LRUCache<string, Uint8Array>({ maxSize, sizeCalculation: ({ length }) => length + OVERHEAD })
  return {
    borrows: true,
    async get(cid) {
      const bytes = entries.get(blockKey(cid))
      if (bytes === undefined) throw blockNotFound(cid)
      return bytes
    },
    async putMany(blocks) {
      // Copies, since a block is often a view of a much larger buffer.
      for (const { cid, bytes } of blocks) entries.set(blockKey(cid), new Uint8Array(bytes))
    },
    delete: async (cid) => void entries.delete(blockKey(cid)),
  }
}
