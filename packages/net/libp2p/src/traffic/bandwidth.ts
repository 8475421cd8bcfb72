import type { Libp2p, PeerId, Stream } from '@libp2p/interface'
import { Flow } from './flow.ts'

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

interface Meter {
  readonly in: Flow
  readonly out: Flow
}

export interface BandwidthCounter {
  /** Counts what is sent on the stream. Returns the function that counts what is received. */
  track(stream: Stream, peer: PeerId | undefined): (size: number) => void
  attach(libp2p: Libp2p): void
  read(filter?: BandwidthFilter): Bandwidth
}

export function createBandwidthCounter(): BandwidthCounter {
  const meters = new Map<string, Meter>()

  function meter(name: string): Meter {
    const found = meters.get(name) ?? { in: new Flow(), out: new Flow() }
    meters.set(name, found)
    return found
  }

  function track(stream: Stream, peer: PeerId | undefined): (size: number) => void {
    const own = [meter(''), meter(`protocol ${stream.protocol}`), ...(peer ? [meter(`peer ${peer}`)] : [])]
    const { send } = stream
    stream.send = (data) => {
      for (const { out } of own) out.add(data.byteLength)
      return send.call(stream, data)
    }
    return (size) => {
      for (const flows of own) flows.in.add(size)
    }
  }

  return {
    track,
    attach(libp2p) {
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
