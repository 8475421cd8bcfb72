import { type AbortOptions, hasCode, type WatchedChange } from '@hashloom/interface'
import type { Outcome } from './indexing/indexer.ts'
import type { JournalRow } from './log/graph.ts'
import type { Session } from './session.ts'
import { orderOf, ROW, sortable } from './storage/layout.ts'
import { unpack } from './storage/records.ts'

const ROWS_AT_A_TIME = 256

/**
 * Follows the journal. Nothing is buffered, so a slow consumer costs no memory and misses nothing, and a commit by
 * another process is like any other.
 */
export function followChanges(session: Session, options: AbortOptions = {}): AsyncGenerator<WatchedChange> {
  // Read now, since the generator does not run until it is first asked.
  const start = session.state().then(({ length }) => length)
  start.catch(() => {})
  return follow(session, start, options)
}

async function* follow(
  session: Session,
  start: Promise<number>,
  { signal }: AbortOptions,
): AsyncGenerator<WatchedChange> {
  let cursor = await start
  let moved = true
  let wake = (): void => {}
  const notice = (): void => {
    moved = true
    wake()
  }
  session.watchers.add(notice)
  session.busyWatchers++
  signal?.addEventListener('abort', notice)
  try {
    // Once the database is closing, the changes up to then are all that is left to give.
    for (let end = Number.POSITIVE_INFINITY; cursor < end; ) {
      session.busyWatchers--
      if (!moved) await new Promise<void>((resolve) => (wake = resolve))
      session.busyWatchers++
      signal?.throwIfAborted()
      if (session.ended) return
      moved = false
      const draining = session.draining
      const { indexed } = await session.current()
      if (draining) end = Math.min(end, indexed)
      const last = Math.min(indexed, cursor + ROWS_AT_A_TIME)
      const rows: JournalRow[] = []
      // Collected first, so that no read of the store stays open while the consumer takes its time.
      if (last > cursor) for await (const row of session.engine.graph.journal(cursor, last)) rows.push(row)
      for (const row of rows) {
        for await (const change of changesOf(session, row)) {
          signal?.throwIfAborted()
          session.busyWatchers--
          try {
            yield change
          } finally {
            session.busyWatchers++
          }
          if (session.ended) return
        }
        cursor = row.seq
        moved = true
      }
      await session.engine.pace()
    }
  } catch (error) {
    if (signal?.aborted || !(session.closed || hasCode(error, 'ERR_CLOSED'))) throw error
  } finally {
    session.busyWatchers--
    session.watchers.delete(notice)
    signal?.removeEventListener('abort', notice)
  }
}

async function* changesOf(session: Session, row: JournalRow): AsyncGenerator<WatchedChange> {
  const { engine, lens } = session
  const { validator } = lens
  const stored = await engine.rows.get(ROW.outcome + sortable(row.seq))
  const outcomes = stored ? unpack<Outcome[]>(stored) : [[row.hash, true, undefined] as const]
  for (const [hash, counts, positions] of outcomes) {
    const entry = await engine.graph.load(hash)
    const reading = lens.read(entry, await lens.open(entry))
    if (reading === undefined || (await validator?.(reading.operation)) !== undefined) continue
    const { keys, operation } = reading
    const order = orderOf(entry)
    const changed: string[] = []
    for (const [position, key] of keys.entries()) {
      // The index knows nothing of `validate`, so the version that hides this one there may be one that reads leave out.
      const shown = async (): Promise<boolean> => ((await session.reader.newest(key))?.order ?? '') <= order
      if (positions === undefined || positions.includes(position) || (validator && (await shown()))) changed.push(key)
    }
    yield { hash, order, operation, counts, keys, changed, author: entry.author }
  }
}
