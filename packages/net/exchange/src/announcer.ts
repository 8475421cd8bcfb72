import type { AbortOptions, Routing } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'

/** What to announce, to whom, and how often. */
export interface AnnouncerOptions {
  /** The router to tell, such as a DHT. */
  readonly routing: Required<Pick<Routing, 'provide'>>
  /** What to announce after the start, and again every `interval`. */
  roots(options: AbortOptions): AsyncIterable<CID> | Iterable<CID>
  /** Milliseconds. The default is 22 hours, as Kubo's: a DHT forgets a provider after 48. */
  readonly interval?: number | undefined
  /** Milliseconds before the first round, and before a failure is first tried again. The default is 5,000. */
  readonly delay?: number | undefined
}

/** How announcing is going. */
export interface AnnouncerStatus {
  /** Roots that were given to `announce`, or failed, and are not yet announced. */
  readonly waiting: number
  /** Announcements that have succeeded since the start. */
  readonly announced: number
  /** Why the latest attempt failed, if it did. */
  readonly error: unknown
}

/** Tells a router which roots this node has, so that peers can find it. */
export interface Announcer {
  /** Returns at once. A failure is tried again, with growing pauses. */
  announce(cid: CID): void
  /** Starts a round over all the roots now. */
  announceAll(): void
  /** The counts as they are now. */
  status(): AnnouncerStatus
  /** Stops, and resolves when the announcements under way have ended. */
  close(): Promise<void>
}

const WORKERS = 4
/** Beyond this, a root waits for the next round. */
const MAX_WAITING = 10_000
const MAX_PAUSE_MS = 600_000
const MAX_TIMER_MS = 2 ** 31 - 1

/** Tells a router in the background which roots this node has. */
export function createAnnouncer(options: AnnouncerOptions): Announcer {
  const { routing, interval = 22 * 3_600_000, delay = 5000 } = options
  const stop = new AbortController()
  const { signal } = stop
  const waiting = new Map<string, CID>()
  const workers = new Set<Promise<void>>()
  let round: AsyncGenerator<CID> | undefined
  let pause: ReturnType<typeof setTimeout> | undefined
  let soon: ReturnType<typeof setTimeout> | undefined
  let nextRound = setTimeout(announceAll, delay)
  let failures = 0
  let announced = 0
  let error: unknown

  async function take(): Promise<CID | undefined> {
    for (const [key, cid] of waiting) {
      waiting.delete(key)
      return cid
    }
    const reading = round
    const next = await reading?.next()
    if (next?.done && round === reading) round = undefined
    return next?.value ?? (waiting.size > 0 ? take() : undefined)
  }

  async function work(): Promise<void> {
    while (!signal.aborted && pause === undefined) {
      let cid: CID | undefined
      try {
        cid = await take()
        if (cid === undefined) return
        await routing.provide(cid, { signal })
        announced++
        failures = 0
        error = undefined
      } catch (cause) {
        if (signal.aborted) return
        error = cause
        if (cid !== undefined) waiting.set(blockKey(cid), cid)
        pause ??= setTimeout(resume, Math.min(delay * 2 ** failures++, MAX_PAUSE_MS))
      }
    }
  }

  function resume(): void {
    pause = undefined
    wake()
  }

  function wake(): void {
    while (workers.size < WORKERS && pause === undefined && !signal.aborted) {
      const worker: Promise<void> = work().then(() => {
        workers.delete(worker)
        if (waiting.size > 0) wake()
      })
      workers.add(worker)
    }
  }

  function announceAll(): void {
    if (signal.aborted) return
    clearTimeout(nextRound)
    nextRound = setTimeout(announceAll, Math.min(interval, MAX_TIMER_MS))
    round ??= (async function* () {
      yield* options.roots({ signal })
    })()
    wake()
  }

  return {
    announce(cid) {
      if (waiting.size < MAX_WAITING) waiting.set(blockKey(cid), cid)
      // After a moment, so that a root which is added and pinned is announced once.
      soon ??= setTimeout(() => {
        soon = undefined
        wake()
      })
    },
    announceAll,
    status: () => ({ waiting: waiting.size, announced, error }),
    async close() {
      stop.abort()
      clearTimeout(nextRound)
      clearTimeout(pause)
      clearTimeout(soon)
      await Promise.all(workers)
      await round?.return(undefined)
    },
  }
}
