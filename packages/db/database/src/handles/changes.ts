import { type AbortOptions, hasCode, type WatchedChange } from '@hashloom/interface'
import type { LogState } from '@hashloom/log/stored'
import type { Outcome } from '../indexing/indexer.ts'
import type { Caller } from './caller.ts'

const ROWS_AT_A_TIME = 256

/**
 * Follows the log by sequence number. Nothing is buffered, so a slow consumer costs no memory and misses nothing, and a commit by
 * another process is like any other.
 */
export function followChanges(caller: Caller, options: AbortOptions = {}): AsyncGenerator<WatchedChange> {
  // Read now, since the generator does not run until it is first asked.
  const start = caller.state()
  start.catch(() => {})
  return follow(caller, start, options)
}

async function* follow(
  caller: Caller,
  start: Promise<Readonly<LogState>>,
  { signal }: AbortOptions,
): AsyncGenerator<WatchedChange> {
  const { database, watchers } = caller
  let { indexed: cursor, cut } = await start
  let moved = true
  let wake = (): void => {}
  const notice = (): void => {
    moved = true
    wake()
  }
  async function* handOver(changes: AsyncIterable<WatchedChange>): AsyncGenerator<WatchedChange> {
    for await (const change of changes) {
      signal?.throwIfAborted()
      watchers.busy--
      try {
        yield change
      } finally {
        watchers.busy++
      }
      if (watchers.ended) return
    }
  }
  const stopObserving = database.log.observe({ committed: notice })
  watchers.running.add(notice)
  watchers.busy++
  signal?.addEventListener('abort', notice)
  try {
    // Once the database is closing, the changes up to then are all that is left to give.
    for (let end = Number.POSITIVE_INFINITY; cursor < end; ) {
      watchers.busy--
      if (!moved) await new Promise<void>((resolve) => (wake = resolve))
      watchers.busy++
      signal?.throwIfAborted()
      if (watchers.ended) return
      moved = false
      const { draining } = watchers
      const state = await caller.current()
      const { indexed } = state
      if (state.cut !== cut) {
        yield* handOver(caller.reader.survivors!.missed(cursor, cut))
        cut = state.cut
      }
      if (draining) end = Math.min(end, indexed)
      const rows: { seq: number; hash: string }[] = []
      // Collected first, so that no read of the store stays open while the consumer takes its time.
      for await (const row of indexed > cursor ? database.view.log.inSequence(cursor, indexed) : []) {
        if (rows.push(row) === ROWS_AT_A_TIME) break
      }
      for (const row of rows) {
        moved = true
        // A cut may have dropped the rest.
        if ((database.view.log.cut?.id ?? '') !== cut) break
        yield* handOver(changesOf(caller, row.seq, row.hash))
        if (watchers.ended) return
        cursor = row.seq
      }
      await database.pace()
    }
  } catch (error) {
    if (signal?.aborted || !(caller.closed || hasCode(error, 'ERR_CLOSED'))) throw error
  } finally {
    watchers.busy--
    watchers.running.delete(notice)
    stopObserving()
    signal?.removeEventListener('abort', notice)
  }
}

/** What the entry `applied`, number `seq`, did to the state. A revocation may have changed many others. */
async function* changesOf(caller: Caller, seq: number, applied: string): AsyncGenerator<WatchedChange> {
  const { interpreter } = caller
  const { log, index } = caller.database.view
  const { validator } = interpreter
  const outcomes = (await index.note<Outcome[]>(seq)) ?? [[applied, true, undefined] as const]
  for (const [hash, counts, positions] of outcomes) {
    const entry = await log.load(hash)
    const reading = await interpreter.open(entry)
    if (reading === undefined || (await validator?.(reading.operation)) !== undefined) continue
    const { keys, operation } = reading
    const { order } = entry
    const changed: string[] = []
    for (const [position, key] of keys.entries()) {
      // The index knows nothing of `validate`, so the version that hides this one there may be one that reads leave out.
      const shown = async (): Promise<boolean> => ((await caller.reader.newest(key))?.order ?? '') <= order
      if (positions === undefined || positions.includes(position) || (validator && (await shown()))) changed.push(key)
    }
    yield { hash, order, operation, counts, keys, changed, author: entry.author }
  }
}
