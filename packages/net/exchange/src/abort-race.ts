/**
 * Races promises against signals, with one listener on each signal. A reader gives the same signal to dozens of reads
 * at once, and Node warns of a leak at the eleventh listener.
 */
export function createAbortRace(): <T>(promise: Promise<T>, signal: AbortSignal | undefined) => Promise<T> {
  const waiting = new Map<AbortSignal, Set<(reason: unknown) => void>>()

  function onAbort(this: AbortSignal): void {
    for (const reject of waiting.get(this)!) reject(this.reason)
  }

  return async (promise, signal) => {
    if (signal === undefined) return promise
    const rejects = waiting.get(signal) ?? new Set()
    let own!: (reason: unknown) => void
    waiting.set(signal, rejects)
    signal.addEventListener('abort', onAbort)
    try {
      return await new Promise((resolve, reject) => {
        own = reject
        rejects.add(reject)
        promise.then(resolve, reject)
        if (signal.aborted) reject(signal.reason)
      })
    } finally {
      rejects.delete(own)
      if (rejects.size === 0) {
        waiting.delete(signal)
        signal.removeEventListener('abort', onAbort)
      }
    }
  }
}
