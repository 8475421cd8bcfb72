import {
  type Blockstore,
  type Collection,
  type Datastore,
  HashloomError,
  type Lease,
  type Repository,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { adoptBlocks, blockKey } from './block-rules.ts'
import { Holds } from './holds.ts'

/** The two stores that make a repository. */
export interface RepositoryOptions {
  /** Holds the blocks. */
  readonly blocks: Blockstore
  /** Holds pins, heads, indexes and keys. */
  readonly datastore: Datastore
}

/**
 * A repository over any two stores, which stay the caller's to close. Its leases are seen by this object alone, so
 * collect only while nothing else writes to `blocks`.
 */
export function createRepository({ blocks, datastore }: RepositoryOptions): Repository {
  const holds = new Holds()
  let closed = false

  function checkOpen(): void {
    if (closed) throw new HashloomError('ERR_CLOSED', 'the repository is closed')
  }

  function openLease(): Lease {
    checkOpen()
    const held = holds.openLease()
    let released = false
    function hold(cids: readonly CID[]): Promise<void> {
      if (released) throw new HashloomError('ERR_CLOSED', 'the lease has been released')
      return holds.hold(held, cids.map(blockKey))
    }
    return {
      borrows: blocks.borrows ?? false,
      get: (cid, options) => blocks.get(cid, options),
      async putMany(batch, options) {
        await hold(batch.map(({ cid }) => cid))
        await blocks.putMany(batch, options)
      },
      async adopt(cids, options) {
        await hold(cids)
        return adoptBlocks(blocks, cids, options)
      },
      async release() {
        if (!released) holds.closeLease(held)
        released = true
      },
    }
  }

  function openCollection(): Collection {
    checkOpen()
    const spared = holds.openCollection()
    return {
      async *sweep(isLive, options) {
        for await (const cid of blocks.cids(options)) {
          if (!isLive(cid) && (await holds.condemn(spared, blockKey(cid), () => blocks.delete(cid, options)))) yield cid
        }
      },
      end: async () => holds.closeCollection(spared),
    }
  }

  return {
    blocks,
    datastore,
    lease: async () => openLease(),
    async commit(commit, options) {
      const lease = openLease()
      try {
        // Blocks first: a crash in between leaves garbage, never a record that names a missing block.
        if (commit.blocks?.length) await lease.putMany(commit.blocks, options)
        return await datastore.commit(commit, options)
      } finally {
        await lease.release()
      }
    },
    startCollection: async () => openCollection(),
    async close() {
      closed = true
    },
  }
}

/** Runs `work` under a lease, and releases it however that ends. */
export async function withLease<T>(repository: Repository, work: (lease: Lease) => Promise<T>): Promise<T> {
  const lease = await repository.lease()
  try {
    return await work(lease)
  } finally {
    await lease.release()
  }
}
