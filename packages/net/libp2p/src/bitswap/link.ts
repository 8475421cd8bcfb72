import { HashloomError, hasCode, type PeerStream, type Streams } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import type { Budget } from './frames.ts'
import { encodeMessage, type Outgoing } from './message.ts'

export const BITSWAP_PROTOCOL = '/ipfs/bitswap/1.2.0'

/** A peer that takes nothing for this long loses its stream, and what was queued for it. */
const SEND_TIMEOUT_MS = 60_000

/** One connected peer. Each side writes on a stream that it has opened itself, and only reads the other's. */
export class Link {
  readonly peer: string
  readonly budget: Budget = { left: 40 * 1024 * 1024 }
  /** False once the peer has refused the protocol, until it speaks it. */
  speaks = true
  bytesSent = 0
  bytesReceived = 0
  blocksExchanged = 0
  readonly #streams: Streams
  readonly #closing = new AbortController()
  #stream: PeerStream | undefined
  readonly #inTurn = turns()

  constructor(peer: string, streams: Streams) {
    this.peer = peer
    this.#streams = streams
  }

  get closed(): boolean {
    return this.#closing.signal.aborted
  }

  /** Messages go out whole and in order. Resolves when the stream has room for more. */
  send(message: Outgoing): Promise<void> {
    return this.#inTurn(() => this.#send(encodeMessage(message)))
  }

  close(): void {
    const reason = new HashloomError('ERR_UNREACHABLE', `${this.peer} is not connected`)
    this.#closing.abort(reason)
    this.#stream?.abort(reason)
  }

  async #send(pieces: readonly Uint8Array[]): Promise<void> {
    const { signal } = this.#closing
    signal.throwIfAborted()
    const reused = this.#stream !== undefined
    let late = false
    const timer = setTimeout(() => {
      late = true
      this.#stream?.abort(new Error(`${this.peer} has stopped reading`))
    }, SEND_TIMEOUT_MS)
    try {
      this.#stream ??= await this.#streams.open(this.peer, BITSWAP_PROTOCOL, { signal })
      signal.throwIfAborted()
      for (const piece of pieces) await this.#stream.write(piece)
    } catch (error) {
      this.#stream?.abort()
      this.#stream = undefined
      if (hasCode(error, 'ERR_UNSUPPORTED')) this.speaks = false
      // Peers close a stream that has been idle, so an old one gets a second chance.
      if (!reused || late) throw error
      clearTimeout(timer)
      await this.#send(pieces)
    } finally {
      clearTimeout(timer)
    }
  }
}
