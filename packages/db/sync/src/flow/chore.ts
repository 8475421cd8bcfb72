import type { Scope } from './scope.ts'

export interface Runner {
  /** Runs a task that closing waits for. A failure before the end of its scope is reported. */
  spawn(scope: Scope, task: () => Promise<unknown>): void
}

/** Work that is done on request, one run at a time. Unlike a loop that waits, it holds no promise in between. */
export class Chore {
  readonly #runner: Runner
  readonly #scope: Scope
  readonly #work: () => Promise<unknown>
  #running = false
  #requested = false
  #cancel: (() => void) | undefined

  constructor(runner: Runner, scope: Scope, work: () => Promise<unknown>) {
    this.#runner = runner
    this.#scope = scope
    this.#work = work
  }

  get running(): boolean {
    return this.#running
  }

  /** Whether it runs, or is to run later. */
  get busy(): boolean {
    return this.#running || this.#cancel !== undefined
  }

  /** All requests during a run lead to one more. */
  request(): void {
    this.#requested = true
    if (this.#running || this.#scope.ended) return
    this.#running = true
    this.#runner.spawn(this.#scope, async () => {
      try {
        this.#requested = false
        this.#cancel?.()
        this.#cancel = undefined
        await this.#work()
      } finally {
        this.#running = false
        if (this.#requested) this.request()
      }
    })
  }

  /** Runs it after `ms`, unless a request comes first. */
  later(ms: number): void {
    this.#cancel ??= this.#scope.after(ms, () => this.request())
  }
}
