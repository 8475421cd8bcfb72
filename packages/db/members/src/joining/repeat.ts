import { onAbort, pause } from '@hashloom/tasks'

/** Runs `work` for each call, but never twice at once: all calls that come during a run share the next. */
export function coalesce(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> = Promise.resolve()
  let next: Promise<void> | undefined
  return () => {
    next ??= running
      .catch(() => {})
      .then(() => {
        next = undefined
        return work()
      })
    running = next
    return next
  }
}

/** Pauses that grow, until something happens that makes it worth looking again. */
export interface Pauses {
  /** Never rejects. */
  next(signal: AbortSignal): Promise<void>
  /** Ends this pause, or else the next, and starts again from the shortest. */
  wake(): void
}

export function growingPauses(shortest: number, longest: number): Pauses {
  let length = shortest
  let woken = new AbortController()
  return {
    async next(signal) {
      const waited = length
      length = Math.min(length * 2, longest)
      const own = woken
      const stopListening = onAbort(signal, () => own.abort())
      await pause(waited, own.signal)
      stopListening()
      if (own.signal.aborted) woken = new AbortController()
    },
    wake() {
      length = shortest
      woken.abort()
    },
  }
}
