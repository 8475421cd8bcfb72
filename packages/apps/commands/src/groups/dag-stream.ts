/** `emit` makes the work wait when this many values have not been taken. */
const BACKLOG = 256
const PROGRESS_MS = 250

/** Turns work that reports through callbacks into a command's values. The work is ended by the command's signal. */
export async function* streamOf<T>(
  work: (emit: (value: T) => Promise<void> | undefined) => Promise<void>,
): AsyncIterable<T> {
  let backlog: T[] = []
  let wakeReader: (() => void) | undefined
  let wakeWriters: (() => void)[] = []
  let state = 'working' as 'working' | 'done' | 'dropped'

  const finished = work((value) => {
    if (state === 'dropped') return undefined
    wakeReader?.()
    return backlog.push(value) < BACKLOG ? undefined : new Promise((resolve) => wakeWriters.push(resolve))
  })
  const finish = (): void => {
    state = 'done'
    wakeReader?.()
  }
  finished.then(finish, finish)

  try {
    while (state === 'working' || backlog.length > 0) {
      if (backlog.length === 0) await new Promise<void>((resolve) => (wakeReader = resolve))
      const values = backlog
      backlog = []
      for (const wake of wakeWriters) wake()
      wakeWriters = []
      yield* values
    }
    await finished
  } finally {
    state = 'dropped'
    for (const wake of wakeWriters) wake()
  }
}

/** A function that is true at most a few times a second, and not at once. */
export function progressTimer(): () => boolean {
  let last = performance.now()
  return () => {
    const now = performance.now()
    if (now - last < PROGRESS_MS) return false
    last = now
    return true
  }
}
