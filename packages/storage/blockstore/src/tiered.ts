import { type Blockstore, HashloomError, hasCode } from '@hashloom/interface'
import { adoptBlocks } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'

/**
 * Several stores as one. Blocks are written to the first, read from the first that has a sound copy, and deleted from
 * all. Nothing moves between tiers: to keep copies of what is read, use `cachedBlockstore`.
 */
export function tieredBlockstore(tiers: readonly Blockstore[]): Blockstore {
  const [first] = tiers
  if (first === undefined) throw new HashloomError('ERR_INVALID', 'a tiered store needs at least one tier')

  async function inAny(stores: readonly Blockstore[], ...call: Parameters<Blockstore['has']>): Promise<boolean> {
    for (const store of stores) if (await store.has(...call)) return true
    return false
  }

  return {
    borrows: first.borrows ?? false,
    exposed: first.exposed,
    async get(cid, options) {
      let failure: unknown
      for (const tier of tiers) {
        try {
          return await tier.get(cid, options)
        } catch (error) {
          options?.signal?.throwIfAborted()
          // A tier that is down or damaged may have the block, so "not found" is the last thing to report.
          if (failure === undefined || hasCode(failure, 'ERR_NOT_FOUND')) failure = error
        }
      }
      throw failure
    },
    has: (cid, options) => inAny(tiers, cid, options),
    put: (cid, bytes, options) => first.put(cid, bytes, options),
    putMany: (blocks, options) => first.putMany(blocks, options),
    async delete(cid, options) {
      // Last first, so that a shared tier that refuses does so before anything is gone.
      for (const tier of tiers.toReversed()) await tier.delete(cid, options)
    },
    async adopt(cids, options) {
      let absent = [...cids]
      for (const tier of tiers) if (absent.length > 0) absent = await adoptBlocks(tier, absent, options)
      return absent
    },
    async *cids(options): AsyncGenerator<CID> {
      // Last first again: a caller that deletes as it goes then meets each block once.
      for (let index = tiers.length - 1; index >= 0; index--) {
        const earlier = tiers.slice(0, index)
        for await (const cid of tiers[index]!.cids(options)) if (!(await inAny(earlier, cid, options))) yield cid
      }
    },
  }
}
