import { HashloomError, hasCode, type PeerStream, type Streams } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import { Flow } from '../traffic/flow.ts'
import type { Budget } from './frames.ts'
import type { Lane } from './lanes.ts'
import { encodeMessage, type Outgoing } from './message.ts'

export const BITSWAP_PROTOCOL = '/ipfs/bitswap/1.2.0'
/** It knows only wants for whole blocks: no "have you?", and no word of a block that is absent. */
const OLDER_PROTOCOL = '/ipfs/bitswap/1.1.0'
export const BITSWAP_PROTOCOLS: readonly string[] = [BITSWAP_PROTOCOL, OLDER_PROTOCOL]

/** A peer that takes nothing for this long loses its stream, and what was queued for it. */
const SEND_TIMEOUT_MS = 60_000
/** Fewer bytes at a time do not count as activity, and nor does more than this with no wanted block in it. */
const ACTIVITY = { least: 512, mostInVain: 8 * 1024 * 1024 }

type Settled = (peer: string, signal: AbortSignal) => Promise<void>

interface Outlet {
  stream?: PeerStream | undefined
  readonly inTurn: ReturnType<typeof turns>
  readonly sent: Flow
}

/** One connected peer. Each side writes on streams that it has opened itself, and only reads the other's. */
export class Link {
  readonly peer: string
  readonly budget: Budget = { left: 40 * 1024 * 1024 }
  /** False once the peer has refused the protocol, until it speaks it. */
  speaks = true
  bytesSent = 0
  bytesReceived = 0
  blocksExchanged = 0
  /** When bytes last came that may be part of a wanted block. */
  lastActive = 0
  readonly #streams: Streams
  readonly #settled: Settled | undefined
  readonly #closing = new AbortController()
  readonly #outlets: Record<Lane, Outlet> = {
    quick: { inTurn: turns(), sent: new Flow() },
    bulk: { inTurn: turns(), sent: new Flow() },
  }
  #uncounted = 0
  #inVain = 0

  constructor(peer: string, streams: Streams, settled?: Settled) {
    this.#settled = settled
    this.peer = peer
    this.#streams = streams
  }

  get closed(): boolean {
    return this.#closing.signal.aborted
  }

  /** Bytes of a message that is not yet whole have come. */
  arriving(size: number): void {
    this.#inVain += size
    this.#uncounted += size
    if (this.#uncounted < ACTIVITY.least || this.#inVain > ACTIVITY.mostInVain) return
    this.#uncounted = 0
    this.lastActive = Date.now()
  }

  /** A wanted block has come. */
  delivered(): void {
    this.#inVain = 0
    this.lastActive = Date.now()
  }

  /** The messages of one lane go out whole and in order. Resolves when its stream has room for more. */
  send(message: Outgoing, lane: Lane = 'quick'): Promise<void> {
    const outlet = this.#outlets[lane]
    return outlet.inTurn(async () => {
      if (lane === 'bulk') await this.#settled?.(this.peer, this.#closing.signal)
      await this.#send(message, outlet)
    })
  }

  /** Opens the streams while the peer's first want is on its way, which saves a round trip on each. */
  prepare(): void {
    // A failure shows again when there is something to send.
    for (const outlet of Object.values(this.#outlets)) outlet.inTurn(() => this.#open(outlet)).catch(() => {})
  }

  close(): void {
    const reason = new HashloomError('ERR_UNREACHABLE', `${this.peer} is not connected`)
    this.#closing.abort(reason)
    for (const { stream } of Object.values(this.#outlets)) stream?.abort(reason)
  }

  async #open(outlet: Outlet): Promise<PeerStream> {
    const { signal } = this.#closing
    outlet.stream ??= await this.#streams.open(this.peer, BITSWAP_PROTOCOLS, { signal })
    signal.throwIfAborted()
    return outlet.stream
  }

  async #send(message: Outgoing, outlet: Outlet): Promise<void> {
    const { signal } = this.#closing
    signal.throwIfAborted()
    const reused = outlet.stream !== undefined
    let moved = Date.now()
    let late = false
    const timer = setInterval(() => {
      late = Date.now() - moved >= SEND_TIMEOUT_MS
      if (late) outlet.stream?.abort(new Error(`${this.peer} has stopped reading`))
    }, SEND_TIMEOUT_MS / 12)
    try {
      const stream = await this.#open(outlet)
      for (let rest of encodeMessage(stream.protocol === OLDER_PROTOCOL ? forOlder(message) : message)) {
        // In pieces, since on a slow link one block may take longer than the timeout.
        while (rest.length > 0) {
          const piece = rest.subarray(0, outlet.sent.piece)
          rest = rest.subarray(piece.length)
          await stream.write(piece)
          outlet.sent.add(piece.length)
          moved = Date.now()
        }
      }
    } catch (error) {
      outlet.stream?.abort()
      outlet.stream = undefined
      if (hasCode(error, 'ERR_UNSUPPORTED')) this.speaks = false
      // Peers close a stream that has been idle, so an old one gets a second chance.
      if (!reused || late) throw error
      clearInterval(timer)
      await this.#send(message, outlet)
    } finally {
      clearInterval(timer)
    }
  }
}

/** The block is asked for in place of the question, and its coming is the answer. */
function forOlder({ wants = [], blocks = [] }: Outgoing): Outgoing {
  return {
    wants: wants.map((want) => ({ ...want, type: want.type === 'cancel' ? 'cancel' : 'block', sendDontHave: false })),
    blocks,
  }
}
