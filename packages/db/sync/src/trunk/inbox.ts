import { HashloomError } from '@hashloom/interface'
import type { Budget } from '../flow/budget.ts'
import type { Channel, Frame } from '../stream/channel.ts'
import { decodeBody, decodeHeader, HEADER_SIZE, TAG_SIZE } from '../stream/frames.ts'
import type { Outbox } from './outbox.ts'

/** While more than this waits to be verified and committed, the peer gets no receipt, and so soon stops sending. */
const MAX_HELD = 2 * 1024 * 1024
const RECEIPT_SPACING = 4096

/** Reads whole frames from a stream on which large ones come in pieces, and sends receipts at the pace of their use. */
export class Inbox {
  readonly #channel: Channel
  readonly #outbox: Outbox
  readonly #budget: Budget
  readonly #arriving: (start: Uint8Array) => void
  #partial: (Frame & { filled: number }) | undefined
  #read = 0
  #receipted = 0
  #held = 0
  #resumedAt = 0

  /** `arriving` is given the start of a large frame's body, each time that more of it has come. */
  constructor(channel: Channel, outbox: Outbox, budget: Budget, arriving: (start: Uint8Array) => void) {
    this.#channel = channel
    this.#outbox = outbox
    this.#budget = budget
    this.#arriving = arriving
    channel.scope.onEnd(() => this.#partial?.release())
  }

  /** When bytes last came, or this side last held the peer back. */
  get heard(): number {
    return this.#held > MAX_HELD ? performance.now() : Math.max(this.#channel.heard, this.#resumedAt)
  }

  /** Undefined when the peer has ended the stream. */
  async next(): Promise<Frame | undefined> {
    for (let frame = await this.#channel.frame(2); frame; frame = await this.#channel.frame(2)) {
      if (frame.type === 'got') {
        frame.release()
        this.#outbox.acknowledge(decodeBody('got', frame.body).bytes)
        continue
      }
      this.#read += HEADER_SIZE + frame.body.length
      this.#receipt()
      const whole = frame.type === 'piece' ? await this.#assemble(frame) : frame
      if (whole) return this.#hold(whole)
    }
    return undefined
  }

  #receipt(): void {
    if (this.#held > MAX_HELD || this.#read - this.#receipted < RECEIPT_SPACING) return
    this.#receipted = this.#read
    this.#outbox.receipt(this.#read)
  }

  #hold({ type, body, release }: Frame): Frame {
    let size = body.length
    this.#held += size
    const done = (): void => {
      if (this.#held > MAX_HELD) this.#resumedAt = performance.now()
      this.#held -= size
      size = 0
      release()
      this.#receipt()
    }
    return { type, body, release: done }
  }

  async #assemble({ body, release }: Frame): Promise<Frame | undefined> {
    release()
    let bytes = body
    if (!this.#partial) {
      if (body.length < HEADER_SIZE + TAG_SIZE) throw new HashloomError('ERR_CORRUPT', 'a first piece is too short')
      const { type, size } = decodeHeader(body, 2)
      const taken = await this.#budget.take(this.#channel.peer, size, this.#channel.scope)
      if (this.#channel.scope.ended) taken()
      this.#partial = { type, body: new Uint8Array(size), release: taken, filled: 0 }
      bytes = body.subarray(HEADER_SIZE)
    }
    const partial = this.#partial
    if (partial.filled + bytes.length > partial.body.length) {
      throw new HashloomError('ERR_CORRUPT', 'a piece runs past the end of its frame')
    }
    partial.body.set(bytes, partial.filled)
    partial.filled += bytes.length
    if (partial.filled < partial.body.length) return void (bytes.length > 0 && this.#arriving(partial.body))
    this.#partial = undefined
    return partial
  }
}
