import { cidToHash, decodeEntry } from '@hashloom/entry'
import type { AbortOptions, Repository } from '@hashloom/interface'
import type { Cutter } from '../commit/apply.ts'
import type { CommitQueue } from '../commit/queue.ts'
import { isStaged, readStaged, release } from '../commit/staging.ts'
import { BATCH } from '../commit/transaction.ts'
import { readCut } from '../history/cut.ts'
import { isOperation, LogEntry } from '../history/entries.ts'
import type { Intake } from '../intake/intake.ts'
import { startLog } from '../open.ts'
import { mending } from '../rebuild.ts'
import { keptAfter } from '../storage/kept.ts'
import { KEPT, NOTHING, ROW } from '../storage/layout.ts'
import { keysOf, type Rows } from '../storage/rows.ts'
import type { PrunedLog, PrunedLogOptions } from './api.ts'
import { startCut } from './cut.ts'
import { discard, discardsIn } from './discards.ts'
import { droppable } from './droppable.ts'
import { FreshRows } from './fresh-rows.ts'
import { replayCut } from './replay.ts'
import { wholeRows } from './whole-rows.ts'

/** Opens a stored log that may be cut, as `openLog` does any other. */
export async function openPrunedLog(repository: Repository, options: PrunedLogOptions): Promise<PrunedLog> {
  const owns = (payload: unknown): boolean => isOperation(payload) && options.owns(payload)
  const { log, intake } = await startLog(repository, options, (queue) => cutterOf(queue, options, owns))
  const { receiver } = intake
  const { queue } = receiver
  const { rows } = queue.committer

  return {
    ...log,
    current: async () => ((await queue.settled()).cut === '' ? undefined : queue.source.cut!.cut),
    droppable: (heads, abort) => droppable(queue, heads, ({ operation }) => owns(operation), abort),
    async *staged(abort) {
      if ((await queue.settled()).staged === 0) return
      for await (const hashes of pages(rows, ROW.staged, abort)) {
        for (const hash of hashes) {
          await queue.pace()
          const staged = await readStaged(rows, hash)
          if (!staged?.identity || staged.needs.length === 0) continue
          const entry = await decodeEntry(staged.bytes, { cipher: queue.source.cipher })
          if (owns(entry.payload)) yield new LogEntry(entry, (await receiver.identities.add(staged.identity)).id)
        }
      }
    },
    async cut(cut, given) {
      const { signal } = given
      if (!(await queue.transact((tx) => startCut(tx, receiver, options.base, cut, given), { signal }))) return false
      await resume(intake)
      return true
    },
    async *discards(abort) {
      if (!(await hasDiscards(abort))) return
      await resume(intake)
      yield* discardsIn(rows, abort)
    },
    hasDiscards,
    // The base first: without it, the index is the only copy of what has survived.
    async rebuild({ blocks = repository.blocks, signal } = {}) {
      const cut = (await queue.state()).cut === '' ? undefined : queue.source.cut!.cut
      if (cut) await (await options.base(cut.base, mending(queue, blocks))).check?.({ signal })
      await log.rebuild({ blocks, signal })
    },
    replaceDiscards: (names, others) =>
      queue.transact(async (tx) => {
        for (const name of names) tx.rows.set(ROW.discarded + name, undefined)
        for (const other of others) discard(tx.rows, other)
      }),
  }

  async function hasDiscards(abort?: AbortOptions): Promise<boolean> {
    return (await keysOf(rows.scan(ROW.discarded, { limit: 1 }, abort))).length > 0
  }
}

function cutterOf(queue: CommitQueue, options: PrunedLogOptions, owns: (payload: unknown) => boolean): Cutter {
  const { source } = queue
  const { blocks, datastore } = source.repository
  source.openCut = (id) => readCut(blocks, id, options.base)
  const fresh = new FreshRows()
  queue.committer.rowsAt = (revision) => fresh.over(queue.committer.rows, revision)
  return {
    rows: wholeRows(queue, options.settle),
    replay: (tx) => replayCut(queue, tx),
    async recover(tx) {
      for await (const { name, direct } of keptAfter(datastore, source.owner, KEPT.definition)) {
        if (name !== KEPT.cut) break
        tx.state.cut = cidToHash(direct[0]!)
        tx.rebuild()
      }
    },
    committed(tx) {
      const { log, waiting, replaying } = tx
      fresh.committed(tx)
      const entries = replaying ? [] : [...waiting, ...Array.from(log.added.values(), ({ entry }) => entry.source)]
      if (entries.some(({ payload }) => owns(payload))) options.ownArrived?.()
    },
  }
}

/** Finishes the rebuild, and tries again the staged entries that are dropped, or that have waited for one that is. */
async function resume(intake: Intake): Promise<void> {
  const { queue } = intake.receiver
  // In a commit, so that the entries which the cut admitted are announced.
  if ((await queue.transact(async ({ state }) => state.staged)) === 0) return
  for (const kind of [ROW.missing, ROW.staged]) {
    for await (const hashes of pages(queue.committer.rows, kind)) {
      await queue.transact(async (tx) => {
        for (const hash of hashes) {
          if (!(await tx.log.dropped(hash))) continue
          if (await isStaged(tx.rows, hash)) tx.rows.set(ROW.ready + hash, NOTHING)
          await release(tx, hash)
        }
      })
    }
  }
  await intake.drain()
}

async function* pages(rows: Rows, kind: string, options?: AbortOptions): AsyncGenerator<string[]> {
  for (let gt: string | undefined = ''; gt !== undefined; ) {
    const keys: string[] = await keysOf(rows.scan(kind, { gt, limit: BATCH.entries }, options))
    if (keys.length > 0) yield keys
    gt = keys.length === BATCH.entries ? keys.at(-1) : undefined
  }
}
