import { type AbortOptions, type Block, type Blockstore, hasCode } from '@hashloom/interface'
import { blockKey, blockNotFound, inlineBytes, listedCid, storable } from '@hashloom/repository'
import { inParallel } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { type Chunks, joinChunks } from './chunks.ts'

/** Only the multihash is read, so that a store built on another major version of `multiformats` fits. */
type AnyCid = { readonly multihash: { readonly bytes: Uint8Array } }

/** What is used of an `interface-blockstore`, of version 5, whose `get` gives bytes, or later, whose `get` streams. */
export interface ForeignBlockstore {
  /** Also asked when `get` fails, to tell an absent block from a broken store. */
  has(cid: AnyCid, options?: AbortOptions): boolean | Promise<boolean>
  /** The block, whole or in chunks. With `offline`, Helia asks no peer. */
  get(cid: AnyCid, options?: AbortOptions & { offline?: boolean }): Chunks | Promise<Uint8Array>
  /** Its result is awaited, and otherwise ignored. */
  put(cid: AnyCid, bytes: Uint8Array, options?: AbortOptions): unknown
  /** Called only for a block that `has` has found. */
  delete(cid: AnyCid, options?: AbortOptions): unknown
  /** Every block. Only the CIDs are read. */
  getAll(options?: AbortOptions): Iterable<{ cid: AnyCid }> | AsyncIterable<{ cid: AnyCid }>
}

/** How another library's store is read. */
export interface ForeignOptions {
  /** Lets a Helia node's store ask its peers for a block that it lacks. By default such a read fails at once. */
  readonly fetch?: boolean | undefined
}

/** An `interface-blockstore`, such as `blockstore-fs` or a Helia node's, as a Hashloom block store. */
export function fromInterfaceBlockstore(store: ForeignBlockstore, { fetch = false }: ForeignOptions = {}): Blockstore {
  async function has(cid: CID, { signal }: AbortOptions = {}): Promise<boolean> {
    signal?.throwIfAborted()
    return inlineBytes(cid) !== undefined || store.has(cid, { signal })
  }

  async function putMany(blocks: readonly Block[], { signal }: AbortOptions = {}): Promise<void> {
    signal?.throwIfAborted()
    await inParallel(storable(blocks), ({ cid, bytes }, own) => store.put(cid, bytes, own), { signal })
  }

  return {
    has,
    putMany,
    put: (cid, bytes, options) => putMany([{ cid, bytes }], options),
    async get(cid, { signal } = {}) {
      signal?.throwIfAborted()
      try {
        return inlineBytes(cid) ?? (await joinChunks(await store.get(cid, { signal, offline: !fetch }), cid))
      } catch (error) {
        signal?.throwIfAborted()
        // Stores disagree on the error for an absent block.
        if (hasCode(error, 'ERR_NOT_FOUND') || !(await has(cid, { signal }))) throw blockNotFound(cid)
        throw error
      }
    },
    async delete(cid, { signal } = {}) {
      if (inlineBytes(cid) === undefined && (await has(cid, { signal }))) await store.delete(cid, { signal })
    },
    async *cids({ signal } = {}) {
      signal?.throwIfAborted()
      // The whole list first: Helia holds a lock while it lists, so a delete meanwhile would wait for ever.
      const keys: string[] = []
      for await (const { cid } of store.getAll({ signal })) keys.push(blockKey(cid as CID))
      for (const key of keys) {
        signal?.throwIfAborted()
        yield listedCid(Uint8Array.from(key, (character) => character.charCodeAt(0)))
      }
    },
  }
}
