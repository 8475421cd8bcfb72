import { walk } from '@hashloom/dag'
import { type AbortOptions, HashloomError, hasCode, type Lease, messageOf } from '@hashloom/interface'
import { inParallel } from '@hashloom/tasks'
import type { Draft } from './draft.ts'
import { mkdir, remove, setMetadata, write } from './edits.ts'
import { exists, isDirectory } from './nodes.ts'
import type { Storage } from './storage.ts'
import type { DriveDifference } from './types.ts'

/** Brings the content of the old versions into the lease. One that cannot be had must not replace one that can. */
export async function holdOld(
  changes: readonly DriveDifference[],
  lease: Lease,
  storage: Storage,
  options?: AbortOptions,
): Promise<void> {
  async function hold({ path, to }: DriveDifference, abort: AbortOptions): Promise<void> {
    if (to?.cid === undefined || (storage.files && to.target !== undefined)) return
    const { cid } = to.encrypted ?? to
    const blocks = storage.openReader(cid)
    try {
      for await (const block of walk(blocks, [cid], abort)) {
        if ((await lease.adopt([block.cid], abort)).length > 0) await lease.putMany([block], abort)
      }
    } catch (cause) {
      if (!hasCode(cause, 'ERR_NOT_FOUND')) throw cause
      const problem = `the old content of ${JSON.stringify(path)} has been pruned, or is at a peer that is away`
      throw new HashloomError('ERR_NOT_FOUND', `nothing was restored: ${problem} (${messageOf(cause)})`, { cause })
    } finally {
      blocks.close()
    }
  }
  await inParallel(changes, hold, options)
}

/** `changes` are by path, so parents come first. */
export async function restore(draft: Draft, changes: readonly DriveDifference[]): Promise<void> {
  for (const { path: absolute, to } of changes.toReversed()) {
    const path = absolute.slice(1)
    const node = await draft.get(path)
    // A directory that had no mark of its own then may still have held what it holds now.
    const stays = to === undefined ? node.children > 0 : (to.type === 'directory') === isDirectory(node)
    if (exists(node) && !stays) await remove(draft, path, true, true)
  }
  for (const { path: absolute, to } of changes) {
    const path = absolute.slice(1)
    if (to?.cid !== undefined) await write(draft, path, to, { mode: to.mode, mtime: to.mtime })
    else if (to !== undefined) await mkdir(draft, path).then(() => setMetadata(draft, path, to, 'directory'))
  }
}
