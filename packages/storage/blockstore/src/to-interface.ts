import { type AbortOptions, type Blockstore, HashloomError, hasCode } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { type Chunks, joinChunks } from './chunks.ts'

type Source<T> = Iterable<T> | AsyncIterable<T>

interface StreamedBlock {
  /** As it was asked for. From `getAll`, version 1 with the raw codec. */
  cid: CID
  /** The block, which is read only when this is iterated. */
  bytes: AsyncGenerator<Uint8Array>
}

/** The `Blockstore` of `interface-blockstore` 6 and 7, which Helia and `ipfs-unixfs-importer` take. */
export interface InterfaceBlockstore {
  /** Whether the block is stored. */
  has(cid: CID, options?: AbortOptions): Promise<boolean>
  /** The block as one chunk. An absent one throws an error named `NotFoundError`. */
  get(cid: CID, options?: AbortOptions): AsyncGenerator<Uint8Array>
  /** Joins the chunks and stores them. Rejects with ERR_LIMIT beyond 2 MiB. */
  put(cid: CID, bytes: Chunks, options?: AbortOptions): Promise<CID>
  /** A block that is absent is no error. */
  delete(cid: CID, options?: AbortOptions): Promise<void>
  /** `get` for each CID, in the order given. */
  getMany(cids: Source<CID>, options?: AbortOptions): AsyncGenerator<StreamedBlock>
  /** Stores one block after another as it is iterated, and yields each CID once that is done. */
  putMany(blocks: Source<{ cid: CID; bytes: Chunks }>, options?: AbortOptions): AsyncGenerator<CID>
  /** Deletes one block after another as it is iterated, and yields each CID once that is done. */
  deleteMany(cids: Source<CID>, options?: AbortOptions): AsyncGenerator<CID>
  /** Every stored block once, in no set order. */
  getAll(options?: AbortOptions): AsyncGenerator<StreamedBlock>
}

/** Callers of that interface tell an absent block by the name of the error. */
class NotFoundError extends HashloomError {
  override readonly name = 'NotFoundError'
}

/** A Hashloom block store as an `interface-blockstore`. What is written through it is not pinned. */
export function toInterfaceBlockstore(store: Blockstore): InterfaceBlockstore {
  async function* get(cid: CID, options?: AbortOptions): AsyncGenerator<Uint8Array> {
    yield await store.get(cid, options).catch((error) => {
      throw hasCode(error, 'ERR_NOT_FOUND') ? new NotFoundError('ERR_NOT_FOUND', error.message) : error
    })
  }

  async function put(cid: CID, bytes: Chunks, options?: AbortOptions): Promise<CID> {
    await store.put(cid, await joinChunks(bytes, cid), options)
    return cid
  }

  async function* getMany(cids: Source<CID>, options?: AbortOptions): AsyncGenerator<StreamedBlock> {
    for await (const cid of cids) yield { cid, bytes: get(cid, options) }
  }

  return {
    get,
    put,
    getMany,
    getAll: (options) => getMany(store.cids(options), options),
    has: (cid, options) => store.has(cid, options),
    delete: (cid, options) => store.delete(cid, options),
    async *putMany(blocks, options) {
      for await (const { cid, bytes } of blocks) yield put(cid, bytes, options)
    },
    async *deleteMany(cids, options) {
      for await (const cid of cids) {
        await store.delete(cid, options)
        yield cid
      }
    },
  }
}
