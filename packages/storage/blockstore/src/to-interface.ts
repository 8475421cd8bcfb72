import { type AbortOptions, type Blockstore, HashloomError, hasCode } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { type Chunks, joinChunks } from './chunks.ts'

type Source<T> = Iterable<T> | AsyncIterable<T>

interface StreamedBlock {
  cid: CID
  bytes: AsyncGenerator<Uint8Array>
}

/** The `Blockstore` of `interface-blockstore` 6 and 7, which Helia and `ipfs-unixfs-importer` take. */
export interface InterfaceBlockstore {
  has(cid: CID, options?: AbortOptions): Promise<boolean>
  get(cid: CID, options?: AbortOptions): AsyncGenerator<Uint8Array>
  put(cid: CID, bytes: Chunks, options?: AbortOptions): Promise<CID>
  delete(cid: CID, options?: AbortOptions): Promise<void>
  getMany(cids: Source<CID>, options?: AbortOptions): AsyncGenerator<StreamedBlock>
  putMany(blocks: Source<{ cid: CID; bytes: Chunks }>, options?: AbortOptions): AsyncGenerator<CID>
  deleteMany(cids: Source<CID>, options?: AbortOptions): AsyncGenerator<CID>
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
