import { HashloomError } from '@hashloom/interface'

/**
 * A lifetime, such as that of a database, a peer or a stream. Its end ends its children and fails its waits. It keeps
 * its own list of those, since a signal with hundreds of listeners is slow and makes Node warn.
 */
export class Scope {
  // Most scopes are never asked for a signal, and a node may have tens of thousands.
  #controller: AbortController | undefined
  #steps: Set<(reason: Error) => void> | undefined
  #reason: Error | undefined

  get signal(): AbortSignal {
    this.#controller ??= new AbortController()
    if (this.#reason) this.#controller.abort(this.#reason)
    return this.#controller.signal
  }

  get ended(): boolean {
    return this.#reason !== undefined
  }

  /** Throws why it has ended, if it has. */
  check(): void {
    if (this.#reason) throw this.#reason
  }

  end(reason: Error = new HashloomError('ERR_CLOSED', 'replication has stopped')): void {
    if (this.ended) return
    this.#reason = reason ?? new Error('replication has stopped')
    this.#controller?.abort(reason)
    for (const step of [...(this.#steps ?? [])]) step(reason)
    this.#steps = undefined
  }

  /** Returns the function that takes the step back. */
  onEnd(step: (reason: Error) => void): () => void {
    if (this.#reason) step(this.#reason)
    else {
      this.#steps ??= new Set()
      this.#steps.add(step)
    }
    return () => void this.#steps?.delete(step)
  }

  /** End it when done, or the parent keeps it. */
  child(): Scope {
    const child = new Scope()
    child.onEnd(this.onEnd((reason) => child.end(reason)))
    return child
  }

  /** Runs `work` in a child that ends with it. */
  async within<T>(work: (scope: Scope) => Promise<T>): Promise<T> {
    const child = this.child()
    try {
      return await work(child)
    } finally {
      child.end()
    }
  }

  /** Returns the function that cancels it. */
  after(ms: number, step: () => void): () => void {
    const timer = setTimeout(() => {
      forget()
      step()
    }, ms)
    const forget = this.onEnd(() => clearTimeout(timer))
    return () => {
      clearTimeout(timer)
      forget()
    }
  }

  race<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const forget = this.onEnd(reject)
      promise.then(resolve, reject).then(forget)
    })
  }

  sleep(ms: number): Promise<void> {
    return this.race(new Promise((resolve) => this.after(ms, resolve)))
  }
}

/** Wakes one loop. A call of `raise` while the loop is busy is kept for its next wait. */
export class Flag {
  #raised = false
  #wake: (() => void) | undefined

  readonly raise = (): void => {
    this.#raised = true
    this.#wake?.()
  }

  /** Resolves to false if `ms` passed first. */
  async wait(scope: Scope, ms: number = Infinity): Promise<boolean> {
    scope.check()
    if (!this.#raised) {
      await scope.race(
        new Promise<void>((resolve) => {
          const cancel = ms === Infinity ? undefined : scope.after(ms, resolve)
          this.#wake = () => {
            cancel?.()
            resolve()
          }
        }),
      )
    }
    const raised = this.#raised
    this.#raised = false
    this.#wake = undefined
    return raised
  }
}

/** Wakes any number of loops. */
export class Bell {
  #flags: Set<Flag> | undefined

  ring(): void {
    for (const flag of this.#flags ?? []) flag.raise()
  }

  /** A flag that every ring raises, for as long as `scope` lasts. */
  listen(scope: Scope): Flag {
    const flag = new Flag()
    this.#flags ??= new Set()
    this.#flags.add(flag)
    scope.onEnd(() => this.#flags!.delete(flag))
    return flag
  }
}

/** Delays that double, up to 64 times the first. */
export class Backoff {
  readonly #first: number
  #failures = 0

  constructor(first: number) {
    this.#first = first
  }

  next(): number {
    return this.#first * 2 ** Math.min(this.#failures++, 6)
  }

  reset(): void {
    this.#failures = 0
  }
}
