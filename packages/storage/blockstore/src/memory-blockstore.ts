import type { Block, Blockstore } from '@hashloom/interface'
import { blockKey, blockNotFound, inlineBytes, listedCid, storable } from '@hashloom/repository'

/** Blocks in a Map. It copies them, since a block is often a small view that would keep a large buffer alive. */
export function memoryBlockstore(): Blockstore {
  const stored = new Map<string, Uint8Array>()

  function write(blocks: readonly Block[]): void {
    for (const { cid, bytes } of storable(blocks)) stored.set(blockKey(cid), new Uint8Array(bytes))
  }

  return {
    borrows: true,
    async get(cid, options) {
      options?.signal?.throwIfAborted()
      const bytes = inlineBytes(cid) ?? stored.get(blockKey(cid))
      if (bytes === undefined) throw blockNotFound(cid)
      return bytes
    },
    async has(cid, options) {
      options?.signal?.throwIfAborted()
      return inlineBytes(cid) !== undefined || stored.has(blockKey(cid))
    },
    async put(cid, bytes, options) {
      options?.signal?.throwIfAborted()
      write([{ cid, bytes }])
    },
    async putMany(blocks, options) {
      options?.signal?.throwIfAborted()
      write(blocks)
    },
    async delete(cid, options) {
      options?.signal?.throwIfAborted()
      stored.delete(blockKey(cid))
    },
    async *cids(options) {
      options?.signal?.throwIfAborted()
      for (const key of [...stored.keys()]) {
        options?.signal?.throwIfAborted()
        yield listedCid(Uint8Array.from(key, (character) => character.charCodeAt(0)))
      }
    },
  }
}
