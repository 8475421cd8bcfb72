import { buildDirectory } from '@hashloom/directory'
import { type BlockWriter, HashloomError, type Profile } from '@hashloom/interface'
import { DAG_PB, encodeSymlink, type Link, type Metadata } from '@hashloom/unixfs'
import type { BlockQueue } from './block-queue.ts'
import { andThen, type Soon } from './soon.ts'

export function addSymlink(queue: BlockQueue, profile: Profile, target: string, metadata: Metadata): Soon<Link> {
  if (typeof target !== 'string' || /^$|\0/.test(target)) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(target)} cannot be the target of a symlink`)
  }
  const bytes = encodeSymlink(target, metadata)
  return andThen(queue.add(bytes, DAG_PB, profile), (cid) => ({ cid, tsize: bytes.length }))
}

export function addDirectory(
  queue: BlockQueue,
  profile: Profile,
  entries: Parameters<typeof buildDirectory>[1],
  metadata: Metadata,
): Promise<Link> {
  const writer: BlockWriter = {
    async putMany(blocks) {
      for (const block of blocks) queue.put(block)
      await queue.ready()
    },
  }
  return buildDirectory(writer, entries, profile, metadata)
}
