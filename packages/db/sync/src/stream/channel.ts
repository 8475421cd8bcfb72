import { HashloomError, type PeerStream } from '@hashloom/interface'
import type { Budget } from '../flow/budget.ts'
import type { Scope } from '../flow/scope.ts'
import { decodeBody, decodeHeader, encodeFrame, HEADER_SIZE, type Message } from './frames.ts'

export interface Received {
  readonly message: Message
  /** Call it when the message is no longer held, to give its bytes back to the peer's budget. */
  readonly release: () => void
}

/** Frames over a stream. The end of `scope` aborts the stream. */
export class Channel {
  /** When bytes last came, or this side last stopped holding the peer back. */
  heard: number = performance.now()
  readonly scope: Scope
  readonly #stream: PeerStream
  readonly #budget: Budget
  readonly #chunks: AsyncIterator<Uint8Array>
  #chunk: Uint8Array = new Uint8Array()
  #writing: Promise<void> = Promise.resolve()

  constructor(stream: PeerStream, scope: Scope, budget: Budget) {
    this.scope = scope
    this.#stream = stream
    this.#budget = budget
    this.#chunks = stream[Symbol.asyncIterator]()
    scope.onEnd((reason) => stream.abort(reason))
  }

  get peer(): string {
    return this.#stream.peer
  }

  /** Resolves when there is room for more. */
  send(message: Message): Promise<void> {
    const bytes = encodeFrame(message)
    this.#writing = this.#writing.then(() => this.#stream.write(bytes))
    return this.scope.race(this.#writing)
  }

  /** Undefined if the peer has ended the stream between two frames. */
  async receive(): Promise<Received | undefined> {
    while (await this.#fill()) {
      const { type, size } = decodeHeader(await this.#read(HEADER_SIZE))
      const release = await this.#budget.take(this.peer, size, this.scope)
      try {
        this.heard = performance.now()
        const body = await this.#read(size)
        if (type) return { message: decodeBody(type, body), release }
        release()
      } catch (error) {
        release()
        throw error
      }
    }
    return undefined
  }

  /** For a message that is used at once. */
  async next(): Promise<Message | undefined> {
    const received = await this.receive()
    received?.release()
    return received?.message
  }

  async #fill(): Promise<boolean> {
    while (this.#chunk.length === 0) {
      const { done, value } = await this.scope.race(this.#chunks.next())
      if (done) return false
      this.#chunk = value
      this.heard = performance.now()
    }
    return true
  }

  async #read(size: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(size)
    for (let at = 0; at < size; ) {
      if (!(await this.#fill())) throw new HashloomError('ERR_CORRUPT', 'the stream ends inside a frame')
      const part = this.#chunk.subarray(0, size - at)
      bytes.set(part, at)
      at += part.length
      this.#chunk = this.#chunk.subarray(part.length)
    }
    return bytes
  }
}

export function unexpected({ type }: Message): HashloomError {
  return new HashloomError('ERR_CORRUPT', `a ${type} frame is out of place`)
}
