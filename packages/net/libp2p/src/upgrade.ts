import type { Connection, Libp2p, PeerId } from '@libp2p/interface'
import { parseAddress, withoutPeer } from './addresses.ts'
import { HANDSHAKE_MS } from './webrtc.ts'

const FIRST_PAUSE_MS = 100
const MAX_PAUSE_MS = 10 * 60_000

/** Nobody serves this. To refuse it, a peer must have accepted the connection and be reading from it. */
const PROBE = '/hashloom/probe'

const isRefusal = (error: unknown): boolean => (error as Error | null)?.name === 'UnsupportedProtocolError'

/**
 * Of two peers that meet through a relay, the one with the lower id dials WebRTC. The circuit stays until a direct
 * connection is known to work, and until then the dial is repeated with growing pauses.
 */
export function upgradeCircuits(libp2p: Libp2p): void {
  const timers = new Map<string, ReturnType<typeof setTimeout>>()
  const connectionsTo = (peer: PeerId, direct: boolean): Connection[] =>
    libp2p.getConnections(peer).filter((each) => each.status === 'open' && each.direct === direct)

  async function upgrade(peer: PeerId): Promise<void> {
    const [circuit] = connectionsTo(peer, false)
    if (circuit === undefined) return
    if (connectionsTo(peer, true).length === 0) {
      const address = parseAddress(`${withoutPeer(circuit.remoteAddr)}/webrtc/p2p/${peer}`)
      // If another dial to the peer is under way, libp2p gives its result, which may be a circuit.
      await libp2p.dial(address, { force: true, signal: AbortSignal.timeout(HANDSHAKE_MS) })
    }
    await Promise.any(connectionsTo(peer, true).map(probe))
    // Streams that are open would stay on the relay.
    await Promise.all(connectionsTo(peer, false).map((each) => each.close().catch((error) => each.abort(error))))
  }

  function schedule(peer: PeerId, pause: number): void {
    async function attempt(): Promise<void> {
      const lacksWebRtc = await upgrade(peer).then(() => false, isRefusal)
      if (timers.get(String(peer)) !== timer) return
      if (lacksWebRtc || connectionsTo(peer, false).length === 0) timers.delete(String(peer))
      else schedule(peer, Math.min(4 * pause, MAX_PAUSE_MS))
    }
    const timer = setTimeout(attempt, pause)
    timers.set(String(peer), timer)
  }

  function consider({ direct, remotePeer }: Connection): void {
    const id = String(remotePeer)
    if (!direct && String(libp2p.peerId) < id && !timers.has(id)) schedule(remotePeer, FIRST_PAUSE_MS)
  }

  function forget(id: string): void {
    clearTimeout(timers.get(id))
    timers.delete(id)
  }

  libp2p.addEventListener('connection:open', ({ detail }) => consider(detail))
  libp2p.addEventListener('peer:disconnect', ({ detail }) => forget(String(detail)))
  libp2p.addEventListener('stop', () => [...timers.keys()].forEach(forget))
  for (const connection of libp2p.getConnections()) consider(connection)
}

/** Resolves if the peer answers. A connection on which it does not is ended, since streams prefer it to the circuit. */
async function probe(connection: Connection): Promise<void> {
  try {
    await (await connection.newStream(PROBE, { signal: AbortSignal.timeout(HANDSHAKE_MS) })).close()
  } catch (error) {
    if (isRefusal(error)) return
    connection.abort(error as Error)
    throw error
  }
}
