import { type BlockReader, type BlockWriter, HashloomError, type Repository } from '@hashloom/interface'
import { overlay } from '@hashloom/repository'
import { LastUse } from './last-use.ts'
import { Room, type StorageLimitOptions } from './room.ts'

const TIDY_MS = 10_000
const SAVE_MS = 300_000

/** Use the result in place of `repository`: closing it closes that. What frees space is never refused. */
export async function withStorageLimit(repository: Repository, options: StorageLimitOptions): Promise<Repository> {
  const { max, watermark = 90, useFile } = options
  if (!(Number.isSafeInteger(max) && max > 0)) {
    throw new HashloomError('ERR_INVALID', `the limit on storage must be a number of bytes above 0, not ${max}`)
  }
  if (!(watermark > 0 && watermark <= 100)) {
    throw new HashloomError('ERR_INVALID', `the watermark must be a percentage above 0, not ${watermark}`)
  }
  if (repository.size === undefined) throw new HashloomError('ERR_UNSUPPORTED', 'this repository cannot tell its size')
  const lastUse = new LastUse(max, useFile)
  const room = new Room(repository as ConstructorParameters<typeof Room>[0], lastUse, options)
  // Not after each write, since a short command would then start what it cannot finish.
  const timers = [setInterval(() => room.tidy(), TIDY_MS).unref(), setInterval(() => lastUse.save(), SAVE_MS).unref()]

  function limited(store: BlockReader & BlockWriter): Pick<BlockReader & BlockWriter, 'get' | 'putMany'> {
    return {
      async get(cid, abort) {
        const bytes = await store.get(cid, abort)
        lastUse.touch(cid)
        return bytes
      },
      putMany: (blocks, abort) => room.admit(blocks, () => store.putMany(blocks, abort), abort),
    }
  }

  const { get, putMany } = limited(repository.blocks)
  return overlay(repository, {
    blocks: overlay(repository.blocks, { get, putMany, put: (cid, bytes, abort) => putMany([{ cid, bytes }], abort) }),
    async lease(abort) {
      const lease = await repository.lease(abort)
      return overlay(lease, limited(lease))
    },
    async commit(commit, abort) {
      const { blocks = [], frees } = commit
      if (blocks.length > 0 && !frees) return room.admit(blocks, () => repository.commit(commit, abort), abort)
      const applied = await repository.commit(commit, abort)
      if (frees || commit.changes.some(({ value }) => value === undefined)) room.wake()
      return applied
    },
    async close() {
      for (const timer of timers) clearInterval(timer)
      await room.close()
      await lastUse.save()
      await repository.close()
    },
  })
}
