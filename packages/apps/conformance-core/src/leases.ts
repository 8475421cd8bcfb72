import type { Block, Lease, Repository } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { collect, same } from './assert.ts'
import { pair } from './datastore.ts'
import { blockOf, blocksOf, names } from './samples.ts'
import type { Checks } from './suite.ts'

/** One repository, or two handles on one: the writer's leases have to bind the collector. */
export interface Rivals {
  readonly writer: Repository
  readonly collector: Repository
}

/** One collection, which marks `live`. `meanwhile` runs between its start and its sweep. */
export async function collectGarbage(
  repository: Repository,
  live: readonly Block[] = [],
  meanwhile?: () => Promise<unknown>,
): Promise<string[]> {
  const collection = await repository.startCollection()
  try {
    await meanwhile?.()
    const isLive = (cid: CID): boolean => live.some((block) => block.cid.equals(cid))
    return names(await collect(collection.sweep(isLive)))
  } finally {
    await collection.end()
  }
}

async function readable(repository: Repository, blocks: readonly Block[]): Promise<void> {
  for (const { cid, bytes } of blocks) same(await repository.blocks.get(cid), bytes, `block ${cid}`)
}

export const leaseChecks: Checks<Rivals> = {
  async 'a sweep deletes and yields the blocks that are not live'({ writer, collector }) {
    const [live, dead] = [await blocksOf(5, 'live'), await blocksOf(5, 'dead')]
    await writer.commit({ blocks: [...live, ...dead], changes: [] })
    same(await collectGarbage(collector, live), names(dead), 'swept')
    same(names(await collect(writer.blocks.cids())), names(live), 'left')
    await readable(writer, live)
  },

  async 'a lease holds what it writes, reuses and adopts, until it is released'({ writer, collector }) {
    const [written, reused, adopted, loose] = (await blocksOf(4)) as [Block, Block, Block, Block]
    await writer.commit({ blocks: [reused, adopted, loose], changes: [] })
    const lease = await writer.lease()
    await lease.putMany([written, reused])
    await lease.adopt([adopted.cid])
    await lease.get(loose.cid)
    same(await collectGarbage(collector), names([loose]), 'swept under the lease')
    await lease.release()
    await readable(writer, [written, reused, adopted])
    same(await collectGarbage(collector), names([written, reused, adopted]), 'swept after its release')
  },

  async 'a block stays held until its last lease is released'({ writer, collector }) {
    const block = await blockOf('held twice')
    const [first, second] = [await writer.lease(), await writer.lease()]
    await first.putMany([block])
    await second.putMany([block])
    await first.release()
    same(await collectGarbage(collector), [], 'swept')
    await second.release()
    await readable(writer, [block])
  },

  async 'a sweep spares what was held when the collection started'({ writer, collector }) {
    const block = await blockOf('committed after the marking')
    const lease = await writer.lease()
    await lease.putMany([block])
    same(await collectGarbage(collector, [], () => lease.release()), [], 'swept')
    await readable(writer, [block])
  },

  async 'a sweep spares what was written, reused, adopted or committed since'({ writer, collector }) {
    const blocks = await blocksOf(5)
    const [written, reused, adopted, committed, loose] = blocks as [Block, Block, Block, Block, Block]
    await writer.commit({ blocks: [reused, adopted, committed, loose], changes: [] })
    const swept = await collectGarbage(collector, [], async () => {
      const lease = await writer.lease()
      await lease.putMany([written, reused])
      await lease.adopt([adopted.cid])
      await lease.release()
      await writer.commit({ blocks: [committed], changes: [pair('root', String(committed.cid))] })
    })
    same(swept, names([loose]), 'swept')
    await readable(writer, blocks.slice(0, 4))
  },

  async 'a lease on all blocks, where there is one, also binds a collection that has started'({ writer, collector }) {
    const block = await blockOf('being copied')
    await writer.commit({ blocks: [block], changes: [] })
    let all: Pick<Lease, 'release'> | undefined
    const swept = await collectGarbage(collector, [], async () => {
      all = await writer.leaseAll?.()
    })
    same(swept, all ? [] : names([block]), 'swept under the lease')
    await all?.release()
    same(await collectGarbage(collector), all ? names([block]) : [], 'swept after its release')
  },

  async 'a block that was swept can be written again'({ writer, collector }) {
    const block = await blockOf('twice')
    await writer.commit({ blocks: [block], changes: [] })
    await readable(writer, [block])
    await collectGarbage(collector)
    const lease = await writer.lease()
    same(await lease.adopt([block.cid]), [block.cid], 'absent blocks')
    await lease.putMany([block])
    await lease.release()
    await readable(writer, [block])
  },

  async 'a writer that races a sweep loses no block'({ writer, collector }) {
    for (let round = 0; round < 3; round++) {
      const blocks = await blocksOf(24, `round ${round}`)
      await writer.commit({ blocks, changes: [] })
      const lease = await writer.lease()
      const sweeping = collectGarbage(collector)
      for (const [index, block] of blocks.toReversed().entries()) {
        if (index % 2 === 0 || (await lease.adopt([block.cid])).length > 0) await lease.putMany([block])
      }
      await sweeping
      await lease.release()
      await readable(writer, blocks)
    }
  },
}
