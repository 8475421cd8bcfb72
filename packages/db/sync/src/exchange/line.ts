import type { Scope } from '../flow/scope.ts'
import type { Message } from '../stream/frames.ts'

/** The bytes of blocks in one frame, where the stream is fast. */
export const LARGEST_FRAME: number = 512 * 1024

/** Carries the messages of one log to one peer: a stream of its own, or its share of the stream for all logs. */
export interface Line {
  readonly peer: string
  readonly scope: Scope
  /** When bytes last came, or this side last stopped holding the peer back. */
  readonly heard: number
  /** How many bytes of blocks to put in a frame, so that it does not take long to arrive. */
  readonly frameSize: number
  /** Resolves when there is room for more. A message that is sent after that arrives after this one. */
  send(message: Message): Promise<void>
  /** Gives up the stream. */
  fail(error: Error): void
}
