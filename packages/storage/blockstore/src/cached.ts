import { type AbortOptions, type Block, type Blockstore, HashloomError, hasCode } from '@hashloom/interface'
import { blockKey, blockNotFound } from '@hashloom/repository'

/** What an entry costs beyond its bytes, so that a million tiny blocks count for what they take. */
const OVERHEAD = 256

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
  }
}

function recentBlocks(maxBytes: number): Cache {
  /** In order of use, oldest first. */
  const entries = new Map<string, Uint8Array>()
  let size = 0

  function drop(key: string): void {
    const bytes = entries.get(key)
    if (bytes === undefined) return
    entries.delete(key)
    size -= bytes.length + OVERHEAD
  }

  function insert(key: string, bytes: Uint8Array): void {
    drop(key)
    entries.set(key, bytes)
    size += bytes.length + OVERHEAD
    if (size <= maxBytes) return
    // An eighth at a time, since each pass over a Map first steps over the entries deleted from its start.
    for (const oldest of entries.keys()) {
      if (oldest === key || size <= maxBytes * 0.875) break
      drop(oldest)
    }
  }

  return {
    borrows: true,
    async get(cid) {
      const key = blockKey(cid)
      const bytes = entries.get(key)
      if (bytes === undefined) throw blockNotFound(cid)
      insert(key, bytes)
      return bytes
    },
    async putMany(blocks) {
      // Copies, since a block is often a view of a much larger buffer.
      for (const { cid, bytes } of blocks) {
        if (bytes.length + OVERHEAD <= maxBytes) insert(blockKey(cid), new Uint8Array(bytes))
      }
    },
    delete: async (cid) => drop(blockKey(cid)),
  }
}
