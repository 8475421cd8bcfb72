import { ByteSet } from '@hashloom/byte-set'
import { type AbortOptions, type Block, type Blockstore, hasCode, type Lease } from '@hashloom/interface'
import { createPacer, inParallel } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'

const LOOKED_UP = 1024
const BATCH_BYTES = 8 << 20

export interface BlockTally {
  blocks: number
  bytes: number
  readonly damaged: { readonly cid: CID; readonly error: Error }[]
}

/** Gives `target` the blocks that it lacks. Resolves to the multihashes of all that `source` has. */
export async function copyBlocks(
  source: Blockstore,
  target: { readonly has: Blockstore['has']; readonly lease: Lease },
  tally: BlockTally,
  options: AbortOptions & { readonly onProgress?: ((bytes: number) => void) | undefined },
): Promise<ByteSet> {
  const abort = { signal: options.signal }
  const listed = new ByteSet()
  const pace = createPacer()
  const batch: Block[] = []
  let batchBytes = 0

  async function flush(): Promise<void> {
    const [blocks, bytes] = [batch.splice(0), batchBytes]
    batchBytes = 0
    if (blocks.length > 0) await target.lease.putMany(blocks, abort)
    tally.blocks += blocks.length
    tally.bytes += bytes
    options.onProgress?.(tally.bytes)
  }

  async function copy(cid: CID, own: AbortOptions): Promise<void> {
    await pace()
    try {
      const bytes = await source.get(cid, own)
      batch.push({ cid, bytes })
      batchBytes += bytes.length
    } catch (error) {
      // A collection that was under way already takes only what nothing keeps.
      if (hasCode(error, 'ERR_NOT_FOUND')) return
      if (!hasCode(error, 'ERR_CORRUPT')) throw error
      tally.damaged.push({ cid, error: error as Error })
    }
    if (batchBytes >= BATCH_BYTES || batch.length >= 4 * LOOKED_UP) await flush()
  }

  async function copyMissing(cids: readonly CID[]): Promise<void> {
    const present = await Promise.all(cids.map((cid) => target.has(cid)))
    await inParallel(
      cids.filter((_, index) => !present[index]),
      copy,
      { ...abort, atOnce: 8 },
    )
  }

  const cids: CID[] = []
  for await (const cid of source.cids(abort)) {
    listed.add(cid.multihash.bytes)
    if (cids.push(cid) === LOOKED_UP) await copyMissing(cids.splice(0))
    await pace()
  }
  await copyMissing(cids)
  await flush()
  return listed
}
