import { type AbortOptions, HashloomError } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'

/** Something that did not move as it was. */
export interface Notice {
  /** What it is about, such as `pin Qm…`. It may hold names from the source, so escape it for a terminal. */
  readonly subject: string
  /** What became of it, or why it was left. */
  readonly message: string
  /** True if it is data that only the source has now. */
  readonly left: boolean
}

/** How a move reports as it goes. */
export interface MoveOptions extends AbortOptions {
  /** Hears of each thing that is left behind, renamed or set aside. The move goes on. */
  readonly onNotice?: ((notice: Notice) => void) | undefined
  /** Hears how far a step is. `total` is undefined where it would take a second reading to know. */
  readonly onProgress?: ((step: 'blocks' | 'pins' | 'databases', done: number, total?: number) => void) | undefined
}

/** What every move counts. */
export interface MoveReport {
  /** The source's blocks that the node now has, and how many of those this run copied. */
  readonly blocks: { readonly total: number; readonly copied: number }
  /** How many notices had `left` set. Keep the source unless it is 0. */
  readonly left: number
}

/** What is wrong with one thing in the source, as against what stops all work, such as a full disk or a dead daemon. */
const FAULTS = /^ERR_(CORRUPT|CONFLICT|NOT_FOUND|NOT_DIRECTORY|INVALID|LIMIT|UNSUPPORTED|UNKNOWN_\w+|REMOTE)$/

/** One run of a move. */
export class Move {
  readonly node: HashloomNode
  readonly options: MoveOptions
  readonly abort: AbortOptions
  left = 0

  constructor(node: HashloomNode, options: MoveOptions) {
    this.node = node
    this.options = options
    this.abort = { signal: options.signal }
  }

  note(subject: string, message: string): void {
    this.options.onNotice?.({ subject, message, left: false })
  }

  leave(subject: string, message: string): void {
    this.left++
    this.options.onNotice?.({ subject, message, left: true })
  }

  /** Resolves to whether `take` worked. If the thing itself is at fault, it is left behind. */
  async attempt(subject: string, take: () => unknown): Promise<boolean> {
    this.abort.signal?.throwIfAborted()
    try {
      await take()
      return true
    } catch (error) {
      if (!(error instanceof HashloomError && FAULTS.test(error.code))) throw error
      this.leave(subject, error.message)
      return false
    }
  }
}

/** `name`, or else the first of `name-2`, `name-3`… that is free. */
export function freeName(name: string, taken: readonly string[]): string {
  let free = name
  for (let number = 2; taken.includes(free); number++) free = `${name}-${number}`
  return free
}
