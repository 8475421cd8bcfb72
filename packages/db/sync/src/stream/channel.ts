import { HashloomError, hasCode, type PeerStream } from '@hashloom/interface'
import { LARGEST_FRAME, type Line } from '../exchange/line.ts'
import type { Budget } from '../flow/budget.ts'
import type { Scope } from '../flow/scope.ts'
import { decodeBody, decodeHeader, encodeFrame, HEADER_SIZE, type Message, type Type, type Version } from './frames.ts'

export interface Frame {
  /** Undefined for a type of a later version. */
  readonly type: Type | undefined
  readonly body: Uint8Array
  /** Call it when the body is no longer held, to give its bytes back to the peer's budget. */
  readonly release: () => void
}

export interface Received extends Pick<Frame, 'release'> {
  readonly message: Message
}

/** Frames over a stream. The end of `scope` aborts the stream. */
export class Channel implements Line {
  heard: number = performance.now()
  readonly frameSize: number = LARGEST_FRAME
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

  send(message: Message): Promise<void> {
    return this.write(encodeFrame(message))
  }

  /** Resolves when there is room for more. */
  write(bytes: Uint8Array): Promise<void> {
    this.#writing = this.#writing.then(() => this.#stream.write(bytes))
    return this.scope.race(this.#writing)
  }

  fail(error: Error): void {
    this.scope.end(error)
  }

  /** Undefined if the peer has ended the stream between two frames. */
  async frame(version: Version): Promise<Frame | undefined> {
    if (!(await this.#fill())) return undefined
    const { type, size } = decodeHeader(await this.#read(HEADER_SIZE), version)
    const release = await this.#budget.take(this.peer, size, this.scope)
    try {
      this.heard = performance.now()
      return { type, body: await this.#read(size), release }
    } catch (error) {
      release()
      throw error
    }
  }

  /** The next message of a stream that carries one log. */
  async receive(): Promise<Received | undefined> {
    for (let frame = await this.frame(1); frame; frame = await this.frame(1)) {
      const { type, body, release } = frame
      try {
        if (type) return { message: decodeBody(type, body) as Message, release }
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
      if (this.#chunk.length === 0 && !(await this.#fill())) {
        throw new HashloomError('ERR_CORRUPT', 'the stream ends inside a frame')
      }
      const part = this.#chunk.subarray(0, size - at)
      bytes.set(part, at)
      at += part.length
      this.#chunk = this.#chunk.subarray(part.length)
    }
    return bytes
  }
}

export function unexpected({ type }: { readonly type: Type }): HashloomError {
  return new HashloomError('ERR_CORRUPT', `a ${type} frame is out of place`)
}

/** A lost connection or a closed database is ordinary. These are worth reporting. */
export function isFault(error: unknown): boolean {
  return !['ERR_CLOSED', 'ERR_UNREACHABLE', 'ERR_UNSUPPORTED'].some((code) => hasCode(error, code))
}
