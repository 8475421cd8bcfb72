import { type AbortOptions, HashloomError, type Repository } from '@hashloom/interface'
import { diskFull } from '../errors.ts'
import { describeVisitor } from '../sharing/presence.ts'
import type { Store } from '../store.ts'
import { freeSpace } from './free-space.ts'
import { isRewriting, rewriting } from './rewriting.ts'
import { shrinkPacks } from './shrink-packs.ts'

/** Tables with less waste than this share, or this many bytes, are not worth rewriting for their size. */
const WASTE = { share: 0.15, bytes: 128 * 1024 }
const MARGIN = 8 << 20

/**
 * Gives back the space of what has been deleted, beside other processes and without holding up writes. With `wipe` it
 * leaves none of those bytes in a pack, the journal or a table.
 */
export async function shrink(store: Store, options: Parameters<Required<Repository>['shrink']>[0]): Promise<void> {
  const { directory, state, tables, committer } = store
  const { wipe = false, rewritten = 0 } = options ?? {}
  await shrinkPacks(store, wipe, options)
  const last = committer.read(options, () => {
    state.refresh()
    return state.last
  })
  await committer.fold(options)
  if (state.base < last)
    throw isRewriting(directory) ? busy(`the tables of ${directory} are being rewritten`) : diskFull(directory)
  const waste = committer.read(options, () => tables.waste('data') + tables.waste('blocks'))
  // Rows that are set in order leave their pages half empty, which does not show as waste.
  if (!wipe && waste + rewritten < Math.max(WASTE.bytes, WASTE.share * tables.fileBytes)) return
  if (freeSpace(directory) < tables.fileBytes - waste + MARGIN) throw diskFull(directory)
  refuseFixed(store)
  // As a write, so that closing waits for it.
  await committer.free(options, () => rewriting(directory, () => rewriteTables(store, options), options))
}

async function rewriteTables(store: Store, options?: AbortOptions): Promise<void> {
  const { directory, state, tables, committer, openLock, reserve, presence } = store
  try {
    tables.follow()
    state.fold.forgetEarlyRows()
    const base = tables.base()
    await tables.copy(() => committer.read(options, () => {}))
    /** With nobody else there, and no read under way, LMDB's own lock keeps every other version out meanwhile. */
    const replaceAlone = (): boolean => {
      if (tables.storedBase() !== base || state.views.size > 0 || presence.others().length > 0) return false
      const replaced = tables.replace()
      state.fold.forgetEarlyRows()
      return replaced
    }
    if (await openLock.run(replaceAlone, options)) return
    if (process.platform === 'win32') throw busy(`another process, or a read that has not ended, is using ${directory}`)
    if (await state.swapTables(base, openLock, () => refuseFixed(store), options)) return
    throw busy(`so much is being written to ${directory} that its tables cannot be rewritten now`)
  } finally {
    tables.dropCopies()
    state.closeRetired()
    reserve.trim()
  }
}

/** Throws if a process has the tables open that would not follow when they are replaced. */
function refuseFixed({ directory, presence, tables }: Store): void {
  const others = presence.others()
  if (process.platform === 'win32' && others[0]) throw busy(`${describeVisitor(others[0])} has ${directory} open`)
  const following = [process.pid, ...others.map(({ pid }) => pid)]
  const older = [...tables.readers()].find((pid) => !following.includes(pid))
  if (older !== undefined) throw busy(`process ${older}, of an earlier version of Hashloom, has ${directory} open`)
}

function busy(reason: string): HashloomError {
  return new HashloomError('ERR_BUSY', reason)
}
