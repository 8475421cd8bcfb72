import { verifyBlock } from '@hashloom/hashes'
import type { AbortOptions, Block, Blockstore, Hasher } from '@hashloom/interface'
import { adoptBlocks } from '@hashloom/repository'

/** What a verifying store hashes, and with which functions. */
export interface VerifyOptions {
  /** Hash functions beyond the built-in ones. */
  readonly hashers?: readonly Hasher[] | undefined
  /** Whether to hash what is written, too. The default is true. */
  readonly writes?: boolean | undefined
}

/** Hashes each block, and rejects with ERR_CORRUPT if it does not match. One bad block keeps its whole batch out. */
export function verifyingBlockstore(store: Blockstore, { hashers, writes = true }: VerifyOptions = {}): Blockstore {
  async function putMany(blocks: readonly Block[], options?: AbortOptions): Promise<void> {
    if (writes) await Promise.all(blocks.map((block) => verifyBlock(block, hashers)))
    await store.putMany(blocks, options)
  }
  return {
    borrows: store.borrows ?? false,
    exposed: store.exposed,
    async get(cid, options) {
      const bytes = await store.get(cid, options)
      await verifyBlock({ cid, bytes }, hashers)
      return bytes
    },
    has: (cid, options) => store.has(cid, options),
    put: (cid, bytes, options) => putMany([{ cid, bytes }], options),
    putMany,
    delete: (cid, options) => store.delete(cid, options),
    cids: (options) => store.cids(options),
    adopt: (cids, options) => adoptBlocks(store, cids, options),
  }
}
