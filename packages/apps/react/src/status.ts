import { hasCode, type ReplicationStatus } from '@hashloom/interface'
import type { Live } from '@hashloom/stores'
import { sameValue } from '@hashloom/stores/queries'
import { useMemo } from 'react'
import { useLive } from './queries.ts'

type EventName = 'update' | 'join' | 'leave' | 'replicated'

/** The events of a database. */
export interface Watchable {
  /** `db.events`. */
  readonly events: {
    on(name: EventName, listener: () => void): unknown
    off(name: EventName, listener: () => void): unknown
  }
}

const STATUS_EVENTS: readonly EventName[] = ['update', 'join', 'leave', 'replicated']
/** No event says that a peer has stored what was sent, or how many bytes have come. */
const STATUS_INTERVAL_MS = 500

/** What `db.members.list()` gives, kept up to date. Undefined while it loads or `db` is not there yet. */
export function useMembers<Member>(
  db: (Watchable & { readonly members: { list(): Promise<Member[]> } }) | null | undefined,
): readonly Member[] | undefined {
  return useLive(useMemo(() => db && following(db, ['update'], () => db.members.list()), [db]))
}

/** What `db.status()` gives, kept up to date. Undefined while it loads or `db` is not there yet. */
export function useSyncStatus(
  db: (Watchable & { status(): Promise<ReplicationStatus> }) | null | undefined,
): ReplicationStatus | undefined {
  return useLive(useMemo(() => db && following(db, STATUS_EVENTS, () => db.status(), STATUS_INTERVAL_MS), [db]))
}

/** The result of `read`, which is called again after each of these events, and at intervals, but never twice at once. */
function following<Result>(
  { events }: Watchable,
  names: readonly EventName[],
  read: () => Promise<Result>,
  intervalMs?: number,
): Live<Result> {
  let shown: { result: Result } | { error: unknown } | undefined
  return {
    getSnapshot() {
      if (shown !== undefined && 'error' in shown) throw shown.error
      return shown?.result
    },
    subscribe(listener) {
      let [running, again, ended] = [false, false, false]
      async function refresh(): Promise<void> {
        again = true
        if (running) return
        for (running = true; again && !ended; ) {
          again = false
          // A result outlives its database, so that a page which is being taken down can still be drawn.
          const next = await read().then(
            (result) => ({ result }),
            (error) => (hasCode(error, 'ERR_CLOSED') ? shown : { error }),
          )
          if (ended || sameValue(next, shown)) continue
          shown = next
          listener()
        }
        running = false
      }
      for (const name of names) events.on(name, refresh)
      const timer = intervalMs === undefined ? undefined : setInterval(refresh, intervalMs)
      void refresh()
      return () => {
        ended = true
        clearInterval(timer)
        for (const name of names) events.off(name, refresh)
      }
    },
  }
}
