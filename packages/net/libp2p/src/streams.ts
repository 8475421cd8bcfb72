import { HashloomError, messageOf, type Streams } from '@hashloom/interface'
import type { Connection, Libp2p } from '@libp2p/interface'
import { parsePeerId } from './addresses.ts'
import { peerStream } from './stream.ts'

/** Many databases share a connection and a protocol. */
const LIMITS = { maxInboundStreams: 512, maxOutboundStreams: 512, runOnLimitedConnection: true }

export function libp2pStreams(libp2p: Libp2p): Streams {
  return {
    async open(peer, protocols, { signal } = {}) {
      signal?.throwIfAborted()
      const offered = [protocols].flat()
      let cause: unknown = 'it is not connected'
      for (const connection of libp2p.getConnections(parsePeerId(peer)).toSorted(bestFirst)) {
        try {
          return peerStream(await connection.newStream(offered, { ...LIMITS, signal }), peer)
        } catch (error) {
          signal?.throwIfAborted()
          if ((error as Error).name === 'UnsupportedProtocolError') {
            throw new HashloomError('ERR_UNSUPPORTED', `${peer} does not speak ${offered.join(' or ')}`)
          }
          cause = error
        }
      }
      throw new HashloomError('ERR_UNREACHABLE', `cannot open a stream to ${peer}: ${messageOf(cause)}`, { cause })
    },

    async handle(protocol, handler) {
      if (libp2p.getProtocols().includes(protocol)) {
        throw new HashloomError('ERR_EXISTS', `${protocol} is served already`)
      }
      // libp2p aborts the stream of a handler that rejects.
      await libp2p.handle(protocol, (stream, { remotePeer }) => handler(peerStream(stream, String(remotePeer))), LIMITS)
      let stopped: Promise<void> | undefined
      return () => {
        stopped ??= libp2p.unhandle(protocol)
        return stopped
      }
    },
  }
}

/** Direct before relayed, then the newest: an older one may be a dead one that has not timed out yet. */
function bestFirst(a: Connection, b: Connection): number {
  return Number(b.direct) - Number(a.direct) || b.timeline.open - a.timeline.open
}
