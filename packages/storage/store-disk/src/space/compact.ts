import { setTimeout } from 'node:timers/promises'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { describeVisitor } from '../sharing/presence.ts'
import type { Store } from '../store.ts'
import { rewriting } from './rewriting.ts'

/** How long reads that are under way have to end. */
const READS_MS = 5000

/** Replaces the LMDB files by copies that lack their unused pages. Resolves to the bytes that this frees. */
export async function compactTables(store: Store, options?: AbortOptions): Promise<number> {
  const { directory, state, tables, committer, openLock, reserve } = store
  committer.read(options, () => refuseOthers(store))
  await committer.fold(options)
  const work = async (): Promise<number> => {
    tables.follow()
    state.refresh()
    const before = tables.fileBytes
    /** False if the copies are out of date, or a read is still using the tables. */
    function replace(base: number): boolean {
      refuseOthers(store)
      state.refresh()
      if (state.base !== base || state.views.size > 0) return false
      if (!tables.replace()) throw inUse(directory, 'another process')
      state.fold.forgetEarlyRows()
      return true
    }
    try {
      for (let base = -1, deadline = 0; ; await setTimeout(10)) {
        options?.signal?.throwIfAborted()
        if (base !== tables.base()) {
          base = tables.base()
          await reserve.lend(() => tables.copy(() => committer.read(options, () => {})))
          deadline = performance.now() + READS_MS
        }
        if (await openLock.run(() => replace(base), options)) return Math.max(0, before - tables.fileBytes)
        if (performance.now() > deadline) throw inUse(directory, 'a snapshot, or a read that has not ended,')
      }
    } finally {
      tables.dropCopies()
      reserve.trim()
    }
  }
  return committer.alone(options, () => rewriting(directory, work, options))
}

/** Another process would go on with the files that were replaced. */
function refuseOthers({ directory, presence, tables }: Store): void {
  const [other] = presence.others()
  if (other !== undefined) throw inUse(directory, describeVisitor(other))
  const unknown = [...tables.readers()].find((pid) => pid !== process.pid)
  if (unknown !== undefined) throw inUse(directory, `process ${unknown}`)
}

function inUse(directory: string, who: string): HashloomError {
  return new HashloomError('ERR_BUSY', `${who} has ${directory} open; compacting needs it alone, and changed nothing`)
}
