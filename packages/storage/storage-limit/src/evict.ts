import type { Repository } from '@hashloom/interface'
import { type CollectOptions, removeUnkept, unkeptBlocks } from '@hashloom/pins'
import type { CID } from 'multiformats/cid'
import type { LastUse } from './last-use.ts'

const SAMPLE = 1000

/**
 * Deletes about `bytes` of the blocks that nothing keeps, oldest first. A sample of them gives the age at which to
 * stop, so the memory does not depend on how many there are. Resolves to false if there were none.
 */
export async function evict(
  repository: Repository,
  bytes: number,
  lastUse: LastUse,
  options: CollectOptions,
): Promise<boolean> {
  const sample: CID[] = []
  let count = 0
  for await (const cid of unkeptBlocks(repository, options)) {
    const slot = count < SAMPLE ? count : Math.floor(Math.random() * (count + 1))
    if (slot < SAMPLE) sample[slot] = cid
    count++
  }
  if (count === 0) return false

  await lastUse.load()
  const oldestFirst = sample.map((cid) => ({ cid, time: lastUse.of(cid) })).sort((a, b) => a.time - b.time)
  let cutoff = Date.now() + 1
  let found = 0
  for (const { cid, time } of oldestFirst) {
    // One that does not read frees an amount that is not known.
    const block = await repository.blocks.get(cid, options).catch(() => undefined)
    found += ((block?.length ?? 0) * count) / sample.length
    if (found < bytes) continue
    cutoff = time
    break
  }
  await removeUnkept(repository, (cid) => lastUse.of(cid) <= cutoff, options)
  return true
}
