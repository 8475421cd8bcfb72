import { HashloomError } from '@hashloom/interface'
import type { BlockQueue } from './block-queue.ts'
import { all, type Soon } from './soon.ts'

/** How long a result waits for others to share its write. */
const GATHER_MS = 20
/** With this many results unread, the work waits. */
const MAX_WAITING = 2048

/** Carries results from work that runs ahead to a reader, who gets each only once its blocks are written. */
export class Results<T> {
  readonly #queue: BlockQueue
  #waiting: Soon<T>[] = []
  #timer: ReturnType<typeof setTimeout> | undefined
  #due = false
  #wakeReader: (() => void) | undefined
  #wakeWork: (() => void) | undefined

  constructor(queue: BlockQueue) {
    this.#queue = queue
  }

  push(result: Soon<T>): void {
    if (this.#waiting.push(result) === 1) this.#timer = setTimeout(() => this.#makeDue(), GATHER_MS)
  }

  /** As `BlockQueue.ready`, and waits for a slow reader too. */
  ready(): Promise<void> | undefined {
    if (this.#waiting.length < MAX_WAITING) return this.#queue.ready()
    this.#queue.check()
    this.#makeDue()
    return new Promise<void>((resolve) => {
      this.#wakeWork = resolve
    }).then(() => this.#queue.ready())
  }

  /** Starts `work`, and yields what it pushes, in groups. A reader that leaves early stops it. */
  async *of(work: () => Promise<void>): AsyncGenerator<T[]> {
    let ended = false
    const end = (): void => {
      ended = true
      this.#makeDue()
    }
    // A failure reaches the reader through the queue.
    this.#queue.guard(work).then(end, end)
    try {
      for (let last = false; !last; ) {
        if (!this.#due) {
          await new Promise<void>((resolve) => {
            this.#wakeReader = resolve
          })
        }
        last = ended
        this.#queue.check()
        const group = await all(this.#take())
        await this.#queue.flush()
        yield group
      }
    } finally {
      const stopped = this.#queue.fail(new HashloomError('ERR_CLOSED', 'the import was ended by its reader'))
      this.#take()
      await stopped
    }
  }

  #take(): Soon<T>[] {
    clearTimeout(this.#timer)
    this.#due = false
    this.#wakeWork?.()
    return this.#waiting.splice(0)
  }

  #makeDue(): void {
    this.#due = true
    this.#wakeReader?.()
  }
}
