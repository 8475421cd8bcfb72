import { type AbortOptions, hasCode, type WatchedChange } from '@hashloom/interface'
import type { Outcome } from '../indexing/indexer.ts'
import type { Caller } from './caller.ts'

const ROWS_AT_A_TIME = 256

/**
 * Follows the log by sequence number. Nothing is buffered, so a slow consumer costs no memory and misses nothing, and a commit by
 * another process is like any other.
 */
export function followChanges(caller: Caller, options: AbortOptions = {}): AsyncGenerator<WatchedChange> {
  // Read now, since the generator does not run until it is first asked.
  const start = caller.state().then(({ indexed }) => indexed)
  start.catch(() => {})
  return follow(caller, start, options)
}

async function* follow(
  caller: Caller,
  start: Promise<number>,
  { signal }: AbortOptions,
): AsyncGenerator<WatchedChange> {
  const { database, watchers } = caller
  let cursor = await start
  let moved = true
  let wake = (): void => {}
  const notice = (): void => {
    moved = true
    wake()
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
      const { indexed } = await caller.current()
      if (draining) end = Math.min(end, indexed)
      const last = Math.min(indexed, cursor + ROWS_AT_A_TIME)
      const rows: { seq: number; hash: string }[] = []
      // Collected first, so that no read of the store stays open while the consumer takes its time.
      if (last > cursor) for await (const row of database.view.log.inSequence(cursor, last)) rows.push(row)
      for (const row of rows) {
        for await (const change of changesOf(caller, row.seq, row.hash)) {
          signal?.throwIfAborted()
          watchers.busy--
          try {
            yield change
          } finally {
            watchers.busy++
          }
          if (watchers.ended) return
        }
        cursor = row.seq
        moved = true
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
