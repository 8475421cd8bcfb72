import type { CID } from 'multiformats/cid'
import { checkCounts } from './errors.ts'

/** Makes a root known, for instance under an IPNS name. If it throws, it is called again later. */
export type Publish = (root: CID) => void | Promise<void>

/** All delays are in milliseconds. */
export interface RepublisherOptions {
  /** A root is published once it has stood for this long. The default is 300. */
  readonly shortDelay?: number | undefined
  /** While roots keep changing, one is published this often. The default is 3,000. */
  readonly longDelay?: number | undefined
  /** After a failure, the newest root is tried this much later. The default is `longDelay`. */
  readonly retryDelay?: number | undefined
  /** The root that needs no publishing. */
  readonly published?: CID | undefined
  /** Hears each failure of `publish` that no `flush` is waiting for. */
  readonly onError?: ((error: unknown) => void) | undefined
}

export interface Republisher {
  /** Tells it the newest root, which is published after the delays. */
  update(root: CID): void
  /** Publishes the newest root without delay. If that fails it rejects, and the retries go on. */
  flush(): Promise<void>
  /** As `flush`, and then stops for good. */
  close(): Promise<void>
}

/** Hands roots to `publish`, one call at a time, passing over those that are replaced too soon. */
export function createRepublisher(publish: Publish, options: RepublisherOptions = {}): Republisher {
  const { shortDelay = 300, longDelay = 3000, retryDelay = longDelay, onError } = options
  checkCounts({ shortDelay, longDelay, retryDelay })
  let { published } = options
  let newest = published
  let last: Promise<void> = Promise.resolve()
  let closed = false
  let busy = false
  let overdue = false
  const timers: Partial<Record<'short' | 'long' | 'retry', ReturnType<typeof setTimeout>>> = {}

  function stopTimers(): void {
    for (const name of ['short', 'long', 'retry'] as const) {
      clearTimeout(timers[name])
      timers[name] = undefined
    }
  }

  async function publishNewest(): Promise<void> {
    stopTimers()
    const root = newest
    if (root === undefined || root.equals(published)) return
    busy = true
    overdue = false
    try {
      await publish(root)
      published = root
      if (overdue && !closed) queueMicrotask(due)
    } catch (error) {
      // It may have got through, so even the root before has to be published again.
      published = undefined
      stopTimers()
      if (!closed) timers.retry = setTimeout(due, retryDelay)
      throw error
    } finally {
      busy = false
    }
  }

  function flush(): Promise<void> {
    stopTimers()
    last = last.then(publishNewest, publishNewest)
    return last
  }

  function due(): void {
    // A timer that fires during a slow call is made up for when that call has succeeded.
    if (busy) overdue = true
    else flush().catch((error) => onError?.(error))
  }

  return {
    update(root) {
      if (closed || root.equals(newest)) return
      newest = root
      if (timers.retry !== undefined) return
      clearTimeout(timers.short)
      timers.short = setTimeout(due, shortDelay)
      timers.long ??= setTimeout(due, longDelay)
    },
    flush: async () => (closed ? last : flush()),
    close() {
      if (closed) return last
      closed = true
      return flush()
    },
  }
}
