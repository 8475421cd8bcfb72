import { cidToHash } from '@hashloom/entry'
import { type AbortOptions, type BlockReader, hasCode } from '@hashloom/interface'
import { keptRecords } from '@hashloom/repository'
import type { CommitQueue } from './commit/queue.ts'
import { startRebuild } from './commit/upkeep.ts'
import { checkedBlock } from './history/entries.ts'

/** Reads the log's blocks, and replaces each that is missing or damaged with that of `others`. */
export function mending({ source: { repository }, pace }: CommitQueue, others: BlockReader): BlockReader {
  return {
    async get(cid, options) {
      await pace()
      const hash = cidToHash(cid)
      try {
        return await checkedBlock(repository.blocks, hash, options)
      } catch (error) {
        if (!hasCode(error, 'ERR_NOT_FOUND') && !hasCode(error, 'ERR_CORRUPT')) throw error
        await repository.blocks.delete(cid)
        const bytes = await checkedBlock(others, hash, options)
        await repository.commit({ blocks: [{ cid, bytes }], changes: [] })
        return bytes
      }
    },
  }
}

/** Replaces missing and damaged blocks with those of `others`, and then makes everything else again from the blocks. */
export async function rebuildLog(queue: CommitQueue, others: BlockReader, { signal }: AbortOptions): Promise<void> {
  const { repository, owner } = queue.source
  const blocks = mending(queue, others)
  // The blocks first, so that a rebuild cannot stop halfway for want of one.
  for await (const { direct } of keptRecords(repository.datastore, { owner, signal })) {
    for (const cid of direct) await blocks.get(cid, { signal })
  }
  await queue.enqueue(() => startRebuild(queue.committer))
  await queue.settled()
}
