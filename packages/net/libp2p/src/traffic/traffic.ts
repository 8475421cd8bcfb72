import type { Connection, Libp2p, MessageStream, StreamMessageEvent } from '@libp2p/interface'
import { gatherWrites } from '#platform'
import type { PresetOptions } from '../options.ts'
import { type Bandwidth, type BandwidthFilter, createBandwidthCounter } from './bandwidth.ts'
import { createHeartbeat } from './heartbeat.ts'
import type { Hooks } from './metrics.ts'
import { type Allowance, allowanceOf, limitSending } from './rates.ts'
import { fitWindow, type Path } from './window.ts'

/** Counts, limits and paces what passes on the connections of one node. */
export interface Traffic {
  readonly hooks: Hooks
  readonly download: Allowance | undefined
  /** Call it before the node starts. */
  attach(libp2p: Libp2p): void
  bandwidth(filter?: BandwidthFilter): Bandwidth
}

export function createTraffic(rates: Pick<PresetOptions, 'uploadRate' | 'downloadRate'>): Traffic {
  const [upload, download] = [allowanceOf(rates.uploadRate), allowanceOf(rates.downloadRate)]
  const counter = createBandwidthCounter()
  const heartbeat = createHeartbeat()
  const paths = new WeakMap<Connection, Path>()
  let node: Libp2p | undefined

  function pathOf(connection: Connection): Path {
    if (!paths.has(connection)) paths.set(connection, { roundTrip: Number.POSITIVE_INFINITY })
    return paths.get(connection)!
  }

  return {
    hooks: {
      connection(connection) {
        gatherWrites(connection)
        onBytes(connection, () => heartbeat.heard(connection))
      },
      stream(stream) {
        const connection = node?.getConnections().find(({ streams }) => streams.includes(stream))
        const count = counter.track(stream, connection?.remotePeer)
        // A circuit is itself a stream to the relay, and is charged as that.
        const charged = connection?.direct !== false
        onBytes(stream, (size) => {
          count(size)
          if (charged) download?.spend(size)
          // WebRTC and QUIC show no bytes of a connection but those of its streams.
          if (connection !== undefined) heartbeat.heard(connection)
        })
        fitWindow(stream, connection && pathOf(connection), charged ? download : undefined)
        if (charged && upload !== undefined) limitSending(stream, upload)
      },
    },
    download,
    attach(libp2p) {
      node = libp2p
      counter.attach(libp2p)
      heartbeat.attach(libp2p)
    },
    bandwidth: counter.read,
  }
}

/** A listener for `message` would take bytes that the protocol has yet to read, so the dispatch is wrapped. */
function onBytes(stream: MessageStream, listener: (size: number) => void): void {
  const { dispatchEvent } = stream
  stream.dispatchEvent = (event) => {
    if (event.type === 'message') listener((event as StreamMessageEvent).data.byteLength)
    return dispatchEvent.call(stream, event)
  }
}
