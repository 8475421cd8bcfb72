import { cidToHash } from '@hashloom/entry'
import { type AbortOptions, type BlockReader, hasCode } from '@hashloom/interface'
import { keptRecords } from '@hashloom/repository'
import type { Engine } from './engine.ts'
import { checkedBlock } from './log/entries.ts'
import { startRebuild } from './maintenance.ts'

export async function rebuild(engine: Engine, blocks: BlockReader, { signal }: AbortOptions = {}): Promise<void> {
  const { repository, address, committer } = engine
  // The blocks first, so that a rebuild cannot stop halfway for want of one.
  for await (const { direct } of keptRecords(repository.datastore, { owner: address, signal })) {
    for (const cid of direct) {
      await engine.pace()
      const hash = cidToHash(cid)
      try {
        await checkedBlock(repository.blocks, hash, { signal })
      } catch (error) {
        if (!hasCode(error, 'ERR_NOT_FOUND') && !hasCode(error, 'ERR_CORRUPT')) throw error
        await repository.blocks.delete(cid)
        await repository.commit({ blocks: [{ cid, bytes: await checkedBlock(blocks, hash, { signal }) }], changes: [] })
      }
    }
  }
  await engine.enqueue(() =>
    committer.commit(async (tx) => {
      if (tx.state.revision > 0 && tx.state.phase !== 'drop') startRebuild(tx)
    }),
  )
  await engine.settled()
}
