import { HashloomError, messageOf } from '@hashloom/interface'
import { isDiskFull } from './errors.ts'
import type { State } from './state.ts'

/** Flushes the journal and the packs. Writes that wait at the same time share one flush. */
export class Flusher {
  /** Set for good once a flush has failed. */
  failure: HashloomError | undefined
  readonly #state: State
  readonly #directory: string
  #flushing: Promise<void> | undefined

  constructor(state: State, directory: string) {
    this.#state = state
    this.#directory = directory
  }

  /** Resolves when the record with this number is on disk. */
  async upTo(number: number): Promise<void> {
    while (this.#state.flushed < number) {
      if (this.failure !== undefined) throw this.failure
      this.#flushing ??= this.#flushOnce()
      await this.#flushing
    }
  }

  async #flushOnce(): Promise<void> {
    try {
      // Lets the other writes that are ready join.
      await undefined
      await this.#state.flush()
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).syscall === 'open') throw cause
      // The system may have dropped the pages that it failed to write, so a second flush could succeed without them.
      const message = `flushing ${this.#directory} failed, so it takes no more writes until it is reopened`
      const code = isDiskFull(cause, this.#directory) ? 'ERR_DISK_FULL' : 'ERR_IO'
      this.failure = new HashloomError(code, `${message}: ${messageOf(cause)}`, { cause })
    } finally {
      this.#flushing = undefined
    }
  }
}
