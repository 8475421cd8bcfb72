import { setTimeout } from 'node:timers/promises'
import { type AbortOptions, type Durability, HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { storageError } from './errors.ts'
import type { Backlog, State } from './state.ts'

/** Bounds the memory that the journal takes, the time to open, and the blocks to check after a restart. */
function isLarge({ dataKeys, blocks, journalBytes, packBytes }: Backlog): boolean {
  return dataKeys + blocks > 32_768 || journalBytes > 16 << 20 || packBytes > 8 * 2 ** 30
}

/** Worth a flush on closing, to spare every later opening the replay. The more there is to flush, the less so. */
function isSlowToReplay({ records, dataKeys, packBytes }: Backlog): boolean {
  return records > 256 + packBytes / 2 ** 20 || dataKeys > 512
}

/** Decides when the state is flushed and folded, and lets closing wait for the writes under way. */
export class Committer {
  readonly #state: State
  readonly #directory: string
  readonly #durability: Durability
  #flushing: Promise<void> | undefined
  #folding: Promise<void> | undefined
  #failure: HashloomError | undefined
  #running = 0
  #idle: (() => void) | undefined
  #closed = false
  #wrote = false

  constructor(state: State, directory: string, durability: Durability) {
    this.#state = state
    this.#directory = directory
    this.#durability = durability
  }

  get closed(): boolean {
    return this.#closed
  }

  /** Runs a step that reads, with the checks and the errors that every public call has. */
  read<T>(options: AbortOptions | undefined, step: () => T): T {
    if (this.#closed) throw new HashloomError('ERR_CLOSED', `the repository ${this.#directory} is closed`)
    options?.signal?.throwIfAborted()
    try {
      return step()
    } catch (error) {
      throw this.explain(error)
    }
  }

  /** Likewise for work that writes. Once begun, it is not aborted, so a rejection by the signal wrote nothing. */
  async write<T>(options: AbortOptions | undefined, work: () => T | Promise<T>): Promise<T> {
    this.read(options, () => {})
    if (this.#failure !== undefined) throw this.#failure
    this.#running++
    this.#wrote = true
    try {
      // Before the write, so that one which has succeeded is never reported as failed. Later calls queue up behind.
      if (this.#folding !== undefined || isLarge(this.#state.backlog)) {
        this.#folding ??= this.checkpoint(isLarge).finally(() => {
          this.#folding = undefined
        })
        await this.#folding
      }
      return await work()
    } catch (error) {
      throw this.explain(error)
    } finally {
      if (--this.#running === 0) this.#idle?.()
    }
  }

  explain(error: unknown): unknown {
    return storageError(error, this.#directory)
  }

  /** What a write waits for before it resolves. */
  settle(number: number): Promise<void> | undefined {
    return this.#durability === 'disk' && number > this.#state.flushed ? this.#flush(number) : undefined
  }

  /** For work in the background: folding a little at a time keeps other writers from waiting long. */
  async foldEarly(): Promise<void> {
    const due = ({ blocks }: Backlog): boolean => blocks > 4096
    if (due(this.#state.backlog)) await this.write(undefined, () => this.foldGently(due))
  }

  /** As `checkpoint`, with pauses in which others can write. */
  async foldGently(due: (backlog: Backlog) => boolean): Promise<void> {
    const steps = this.#state.foldAhead()
    await this.#flush(this.#state.last)
    for (const step of steps) {
      step()
      await setTimeout(1)
    }
    await this.checkpoint(due)
  }

  async checkpoint(due: (backlog: Backlog) => boolean): Promise<void> {
    // The slow part, off the lock and off this thread.
    await this.#flush(this.#state.last)
    this.#state.checkpoint(() => due(this.#state.backlog))
  }

  /** Refuses new calls, waits for those under way, runs `last`, and tidies the journal. */
  async close(last: () => void): Promise<void> {
    this.#closed = true
    if (this.#running > 0) {
      await new Promise<void>((resolve) => {
        this.#idle = resolve
      })
    }
    if (!this.#wrote || this.#failure !== undefined) return
    try {
      last()
      const due = this.#durability === 'disk' ? ({ records }: Backlog) => records > 0 : isSlowToReplay
      if (due(this.#state.backlog)) await this.checkpoint(due)
    } catch (error) {
      // Tidying can wait for space: the journal already holds every write.
      if (!hasCode(this.explain(error), 'ERR_DISK_FULL')) throw this.explain(error)
    }
  }

  /** Writes that wait at the same time share one flush. */
  async #flush(number: number): Promise<void> {
    while (this.#state.flushed < number) {
      if (this.#failure !== undefined) throw this.#failure
      this.#flushing ??= this.#flushOnce()
      await this.#flushing
    }
  }

  async #flushOnce(): Promise<void> {
    try {
      // Lets the other writes of this turn join.
      await undefined
      await this.#state.flush()
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).syscall === 'open') throw cause
      // The system may have dropped the pages that it failed to write, so a second flush could succeed without them.
      const message = `flushing ${this.#directory} failed, so it takes no more writes until it is reopened`
      this.#failure = new HashloomError('ERR_IO', `${message}: ${messageOf(cause)}`, { cause })
    } finally {
      this.#flushing = undefined
    }
  }
}
