import type { AbortOptions } from '@hashloom/interface'

// Not `AbortSignal.any`: under Node 20 each call leaves memory on its sources for as long as they live, and a source
// made by `AbortSignal.timeout` can be collected before it fires.
const SHARED: unique symbol = Symbol.for('hashloom.abort')

interface SharedListener {
  readonly listeners: Set<() => void>
  handleEvent(): void
}

/**
 * Calls `listener` when the signal is aborted, or at once if it is already. Returns the function that ends this. All
 * calls on one signal share one listener, since Node warns of a leak at the eleventh.
 */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener()
  if (signal === undefined || signal.aborted) return () => {}
  const shared = sharedListener(signal)
  const own = (): void => listener()
  if (shared.listeners.add(own).size === 1) signal.addEventListener('abort', shared)
  return () => {
    if (shared.listeners.delete(own) && shared.listeners.size === 0) signal.removeEventListener('abort', shared)
  }
}

function sharedListener(signal: AbortSignal & { readonly [SHARED]?: SharedListener }): SharedListener {
  if (signal[SHARED] === undefined) {
    const listeners = new Set<() => void>()
    const handleEvent = (): void => {
      for (const listener of listeners) listener()
    }
    Object.defineProperty(signal, SHARED, { value: { listeners, handleEvent } })
  }
  return signal[SHARED]!
}

/** Gives `work` a signal of its own, which follows `signal` until the work has ended, and times out after `timeout` ms. */
export async function withSignal<Result>(
  { signal, timeout }: AbortOptions & { readonly timeout?: number | undefined },
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const own = new AbortController()
  const stopListening = onAbort(signal, () => own.abort(signal!.reason))
  const expire = (): void => own.abort(new DOMException(`no answer within ${timeout} ms`, 'TimeoutError'))
  const timer = timeout === undefined ? undefined : setTimeout(expire, timeout)
  try {
    return await work(own.signal)
  } finally {
    clearTimeout(timer)
    stopListening()
  }
}

/** Settles as `work` does, or with the signal's reason if that aborts first. The work itself goes on. */
export function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(signal!.reason))
    void work.then(resolve, reject).then(stopListening)
  })
}
