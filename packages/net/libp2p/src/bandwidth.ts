import type { Libp2p, Stream, StreamMessageEvent } from '@libp2p/interface'

/** Bytes on protocol streams, and bytes a second over the last few seconds. */
export interface Bandwidth {
  /** Bytes received. */
  readonly totalIn: number
  /** Bytes sent. */
  readonly totalOut: number
  /** Bytes received in a second, of late. */
  readonly rateIn: number
  /** Bytes sent in a second, of late. */
  readonly rateOut: number
}

/** Narrows `bandwidth()` to one peer or one protocol. */
export interface BandwidthFilter {
  /** One that is connected. */
  readonly peer?: string | undefined
  /** Such as `/ipfs/bitswap/1.2.0`. */
  readonly protocol?: string | undefined
}

const DECAY_MS = 1000

class Flow {
  total = 0
  #rate = 0
  #at = 0

  get rate(): number {
    return this.#rate * Math.exp((this.#at - Date.now()) / DECAY_MS)
  }

  add(bytes: number): void {
    this.total += bytes
    this.#rate = this.rate + (bytes * 1000) / DECAY_MS
    this.#at = Date.now()
  }
}

interface Meter {
  readonly in: Flow
  readonly out: Flow
}

export interface BandwidthCounter {
  track(stream: Stream): void
  attach(libp2p: Libp2p): void
  read(filter?: BandwidthFilter): Bandwidth
}

export function createBandwidthCounter(): BandwidthCounter {
  const meters = new Map<string, Meter>()
  let node: Libp2p | undefined

  function meter(name: string): Meter {
    const found = meters.get(name) ?? { in: new Flow(), out: new Flow() }
    meters.set(name, found)
    return found
  }

  // The methods are wrapped because a listener for `message` would take bytes that the protocol has yet to read.
  function track(stream: Stream): void {
    const peer = node?.getConnections().find(({ streams }) => streams.includes(stream))?.remotePeer
    const own = [meter(''), meter(`protocol ${stream.protocol}`), ...(peer ? [meter(`peer ${peer}`)] : [])]
    const { send, dispatchEvent } = stream
    stream.send = (data) => {
      for (const { out } of own) out.add(data.byteLength)
      return send.call(stream, data)
    }
    stream.dispatchEvent = (event) => {
      if (event.type === 'message') for (const flows of own) flows.in.add((event as StreamMessageEvent).data.byteLength)
      return dispatchEvent.call(stream, event)
    }
  }

  return {
    track,
    attach(libp2p) {
      node = libp2p
      libp2p.addEventListener('peer:disconnect', ({ detail }) => meters.delete(`peer ${detail}`))
    },
    read({ peer, protocol } = {}) {
      const found = meters.get(
        peer !== undefined ? `peer ${peer}` : protocol !== undefined ? `protocol ${protocol}` : '',
      )
      const { in: input, out } = found ?? { in: new Flow(), out: new Flow() }
      return { totalIn: input.total, totalOut: out.total, rateIn: input.rate, rateOut: out.rate }
    },
  }
}
