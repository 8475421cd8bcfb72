import type { Identify } from '@libp2p/identify'
import type { Connection, Libp2p } from '@libp2p/interface'

const CHECK_MS = 1000
const MAX_TRIES = 5

/**
 * Gossipsub opens its stream to a peer once. If that stream is lost while the peer stays, as when a relayed connection
 * gives way to a direct one, the peer hears nothing more. Identifying it again has gossipsub open a new one.
 */
export function keepGossiping(libp2p: Libp2p, closing: AbortSignal): void {
  const identify = libp2p.services.identify as Identify | undefined
  const tries = new Map<string, number>()
  const gossips = ({ streams }: Connection): boolean =>
    streams.some(
      ({ protocol, direction, writeStatus }) =>
        direction === 'outbound' && writeStatus === 'writable' && /^\/(mesh|flood)sub\//.test(protocol),
    )

  async function check(): Promise<void> {
    const peers = libp2p.getPeers()
    const present = new Set(peers.map(String))
    for (const id of tries.keys()) if (!present.has(id)) tries.delete(id)
    for (const peer of peers) {
      const open = libp2p.getConnections(peer).filter(({ status }) => status === 'open')
      const tried = tries.get(String(peer)) ?? 0
      if (open.some(gossips)) tries.delete(String(peer))
      else if (tried < MAX_TRIES && open.length > 0) {
        tries.set(String(peer), tried + 1)
        // The first round only takes note: the stream may be about to open.
        const { protocols } = await libp2p.peerStore.get(peer)
        if (tried > 0 && protocols.some((protocol) => protocol.startsWith('/meshsub/'))) {
          identify?.identify(open.at(-1)!).catch(() => {})
        }
      }
    }
  }

  // A peer may go at any moment of a check. The next one sees how things stand.
  const timer = setInterval(() => check().catch(() => {}), CHECK_MS)
  closing.addEventListener('abort', () => clearInterval(timer))
}
