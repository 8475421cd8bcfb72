import { subscribe } from 'node:diagnostics_channel'
import type { Terminal } from '@hashloom/commands/internal'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'

/** A wait is mentioned once it has lasted this long. */
const MENTION_MS = 3000
/** The repository reports more often than this while it waits. */
const RECENT_MS = 1000

export interface LockWatch {
  /** Rejects once the command has been told to stop and is still waiting for the lock, so that it need not wind up. */
  readonly stuck: Promise<never>
  /** Adds the holder of the lock to a time-out that it has caused. */
  explain(reason: unknown): unknown
}

/** Follows the repository's waits for a lock that another process holds, for as long as this process lives. */
export function watchLock(terminal: Terminal, signal: AbortSignal): LockWatch {
  let last = { message: '', waited: 0, at: Number.NEGATIVE_INFINITY }
  function explain(reason: unknown): unknown {
    if (!hasCode(reason, 'ERR_TIMEOUT') || performance.now() - last.at > RECENT_MS) return reason
    return new HashloomError('ERR_BUSY', `${messageOf(reason)}, since ${last.message}`, { cause: reason })
  }
  const stuck = new Promise<never>((_, reject) => {
    subscribe('hashloom:lock-wait', (report) => {
      const { message, waited } = report as { message: string; waited: number }
      if (waited >= MENTION_MS && last.waited < MENTION_MS) terminal.warn(`Waiting: ${message}\n`)
      last = { message, waited, at: performance.now() }
      if (hasCode(signal.reason, 'ERR_TIMEOUT') || hasCode(signal.reason, 'ERR_INTERRUPTED'))
        reject(explain(signal.reason))
    })
  })
  return { stuck, explain }
}
