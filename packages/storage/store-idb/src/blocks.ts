import type { AbortOptions, Blockstore } from '@hashloom/interface'
import { blockNotFound, inlineBytes, listedCid, storable } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import type { Connection } from './connection.ts'
import { compact } from './keys.ts'
import { result } from './open.ts'
import type { Writer } from './writer.ts'

const PAGE = 512

export function storedKey(cid: CID): IDBValidKey {
  return compact(cid.multihash.bytes)
}

export async function isPresent(blocks: IDBObjectStore, cid: CID): Promise<boolean> {
  return inlineBytes(cid) !== undefined || (await result(blocks.getKey(storedKey(cid)))) !== undefined
}

export async function* cidPages(connection: Connection, options?: AbortOptions): AsyncGenerator<CID[]> {
  for (let after: IDBKeyRange | null = null; ; ) {
    const keys: IDBValidKey[] = await connection.read(
      ['blocks'],
      ({ blocks }) => result(blocks.getAllKeys(after, PAGE)),
      options,
    )
    yield keys.map((key) => listedCid(new Uint8Array(key as ArrayBuffer)))
    if (keys.length < PAGE) return
    after = IDBKeyRange.lowerBound(keys.at(-1), true)
  }
}

export function idbBlockstore(connection: Connection, writer: Writer): Blockstore {
  const store: Blockstore = {
    borrows: true,
    async get(cid, options) {
      connection.check(options)
      const bytes =
        inlineBytes(cid) ?? (await connection.read(['blocks'], ({ blocks }) => result(blocks.get(storedKey(cid)))))
      if (bytes === undefined) throw blockNotFound(cid)
      return bytes
    },
    has: (cid, options) => connection.read(['blocks'], ({ blocks }) => isPresent(blocks, cid), options),
    put: (cid, bytes, options) => store.putMany([{ cid, bytes }], options),
    async putMany(batch, options) {
      const blocks = storable(batch)
      await writer.run((writing) => writing.putBlocks(blocks), options)
    },
    async delete(cid, options) {
      const key = storedKey(cid)
      await writer.run(({ stores }) => void stores.blocks.delete(key), options)
    },
    async *cids(options) {
      for await (const page of cidPages(connection, options)) yield* page
    },
  }
  return store
}
