import {
  type AccessController,
  HashloomError,
  hasCode,
  type Pruning,
  type PruningController,
  type Repository,
} from '@hashloom/interface'
import { openPrunedLog } from '@hashloom/log/pruning'
import type { LogCommit, LogState } from '@hashloom/log/stored'
import { untilAborted } from '@hashloom/tasks'
import type { DatabaseLogOptions, PrunableLog } from '../indexing/pruner.ts'
import { lockedBase } from '../indexing/unlock.ts'
import { Chore } from './chore.ts'
import { noteCut } from './missed.ts'
import { Reclaimer } from './reclaim.ts'
import { SealedTable } from './sealed-table.ts'

/** Whoever has made a cut still holds its lease for a moment, and that would spare what it has dropped. */
const RECLAIM_AFTER_MS = 200

/** Opens the log of a database whose controller can cut it, and from then on lets the controller do so. */
export async function openPrunable(
  repository: Repository,
  given: AccessController,
  options: DatabaseLogOptions,
  settled: () => Promise<Readonly<LogState>>,
): Promise<PrunableLog> {
  const controller = given as PruningController
  const closing = new AbortController()
  const { signal } = closing
  let looking: Chore | undefined
  let lastEpoch: string | undefined

  const log = await openPrunedLog(repository, {
    ...options,
    base: (base, blocks) => controller.base(base, blocks),
    owns: (operation) => controller.owns?.(operation) === true,
    ownArrived: () => looking?.start(),
    async settle() {
      const { epoch, baseCursor } = await settled()
      // The read was allowed before the cut, and would now find an index with nothing in it.
      const cutOff = baseCursor != null && epoch !== (lastEpoch ?? epoch)
      lastEpoch = epoch
      if (cutOff) throw lockedBase(options.id)
    },
  })
  const report = (error: Error): unknown => hasCode(error, 'ERR_CLOSED') || log.emit('error', error)
  const reclaimer = new Reclaimer(repository, log, { ...options.collecting, signal }, controller)
  const reclaiming = new Chore(() => reclaimer.run(settled), signal, report)

  const pruning: Pruning = {
    state: () => log.read(),
    current: log.current,
    staged: log.staged,
    droppable: log.droppable,
    async cut(cut, { replaces, signal }) {
      try {
        if (!(await log.cut(cut, { replaces, signal, note: (commit) => noteCut(commit, cut, sealedOrders(commit)) })))
          return false
        await settled()
        return true
      } finally {
        reclaiming.later(RECLAIM_AFTER_MS)
      }
    },
    async reclaim(abort) {
      await untilAborted(reclaiming.run(), abort?.signal)
      return reclaimer.status(abort)
    },
    reclaiming: (abort) => reclaimer.status(abort),
  }
  const look = new Chore(() => controller.prune(pruning, { signal }).then(() => true), signal, report)
  looking = look
  // Not at once: the database around this log is still being put together.
  look.later()
  reclaiming.later(RECLAIM_AFTER_MS)
  // Another process may make a cut, and end before the disk has followed.
  let { cut } = await log.state()
  log.observe({
    committed(state) {
      if (state.cut !== cut) reclaiming.later(25 * RECLAIM_AFTER_MS)
      cut = state.cut
    },
  })

  return {
    ...log,
    prune: async () => void (await look.run()),
    async close() {
      closing.abort(new HashloomError('ERR_CLOSED', `${options.id} is closed`))
      await log.close()
      await Promise.all([look.idle(), reclaiming.idle()])
    },
  }
}

/** None if the index is encrypted. Watchers then hear of some operations twice. */
async function* sealedOrders({ index, state }: LogCommit): AsyncGenerator<string> {
  if (state.indexKey === '') for await (const { order } of new SealedTable(index, { id: '' }).range({})) yield order
}
