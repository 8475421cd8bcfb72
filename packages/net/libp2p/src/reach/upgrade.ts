import { pause } from '@hashloom/tasks'
import type { Connection, Libp2p, PeerId } from '@libp2p/interface'
import type { Multiaddr } from '@multiformats/multiaddr'
import { parseAddress, parsePeerId, relayOf, withoutPeer } from '../addresses.ts'
import { answers, isRefusal } from '../probe.ts'
import { HANDSHAKE_MS, SIGNALLING } from './webrtc.ts'

const FIRST_PAUSE_MS = 100
const MAX_PAUSE_MS = 10 * 60_000
/** How long after a circuit's start file content waits for a direct connection: longer if the circuit could not carry it. */
const HOLD_MS = { dial: 3000, webRtc: 6000, webRtcOnLimited: 12_000 }

export interface Upgrades {
  /** Resolves when there is no reason to think that the peer's circuit is about to be replaced. */
  settled(peer: string, signal: AbortSignal): Promise<void>
}

/**
 * Replaces circuits by direct connections. With WebRTC, the peer with the lower id dials that. On a circuit with limits
 * each side also tries the other's own addresses. The circuit stays until a direct connection is known to work, and
 * until then the dials are repeated with growing pauses.
 */
export function upgradeCircuits(libp2p: Libp2p, webRtc: boolean): Upgrades {
  const timers = new Map<string, ReturnType<typeof setTimeout>>()
  const connectionsTo = (peer: PeerId, direct: boolean): Connection[] =>
    libp2p.getConnections(peer).filter((each) => each.status === 'open' && each.direct === direct)
  const dialsWebRtc = (peer: PeerId): boolean => webRtc && String(libp2p.peerId) < String(peer)

  /** The ways to reach the peer without its circuit. Undefined until it has said what it speaks and where it listens. */
  async function routes(circuit: Connection): Promise<{ own: Multiaddr[]; signals: boolean } | undefined> {
    const known = await libp2p.peerStore.get(circuit.remotePeer).catch(() => undefined)
    if (!known?.metadata.has('AgentVersion')) return undefined
    const own = known.addresses.map(({ multiaddr }) => multiaddr).filter((each) => relayOf(each) === undefined)
    return { own, signals: webRtc && known.protocols.includes(SIGNALLING) }
  }

  async function dialDirect(circuit: Connection): Promise<void> {
    const peer = circuit.remotePeer
    const own = circuit.limits === undefined ? [] : ((await routes(circuit))?.own ?? [])
    const targets = own.map((address) => `${withoutPeer(address)}/p2p/${peer}`)
    // If another dial to the peer is under way, libp2p gives its result, which may be a circuit.
    const dial = (addresses: string[]): Promise<unknown> =>
      libp2p.dial(addresses.map(parseAddress), { force: true, signal: AbortSignal.timeout(HANDSHAKE_MS) })
    if (targets.length > 0) await dial(targets).catch(() => {})
    if (dialsWebRtc(peer) && connectionsTo(peer, true).length === 0) {
      await dial([`${withoutPeer(circuit.remoteAddr)}/webrtc/p2p/${peer}`])
    }
  }

  async function upgrade(peer: PeerId): Promise<void> {
    const circuit = connectionsTo(peer, false).at(-1)
    if (circuit === undefined) return
    if (connectionsTo(peer, true).length === 0) await dialDirect(circuit)
    await Promise.any(connectionsTo(peer, true).map(check))
    // Streams that are open would stay on the relay.
    await Promise.all(connectionsTo(peer, false).map((each) => each.close().catch((error) => each.abort(error))))
  }

  function schedule(peer: PeerId, wait: number): void {
    async function attempt(): Promise<void> {
      const lacksWebRtc = await upgrade(peer).then(() => false, isRefusal)
      if (timers.get(String(peer)) !== timer) return
      if (lacksWebRtc || connectionsTo(peer, false).length === 0) timers.delete(String(peer))
      else schedule(peer, Math.min(4 * wait, MAX_PAUSE_MS))
    }
    const timer = setTimeout(attempt, wait)
    timers.set(String(peer), timer)
  }

  function forget(id: string): void {
    clearTimeout(timers.get(id))
    timers.delete(id)
  }

  /** A new circuit starts the pauses afresh, since the peer may have moved to where it can be reached. */
  function consider({ direct, remotePeer, limits }: Connection): void {
    if (direct || !(dialsWebRtc(remotePeer) || limits !== undefined)) return
    forget(String(remotePeer))
    schedule(remotePeer, FIRST_PAUSE_MS)
  }

  libp2p.addEventListener('connection:open', ({ detail }) => consider(detail))
  libp2p.addEventListener('peer:disconnect', ({ detail }) => forget(String(detail)))
  libp2p.addEventListener('stop', () => [...timers.keys()].forEach(forget))

  async function unsettled(peer: PeerId): Promise<boolean> {
    const circuit = connectionsTo(peer, false).at(-1)
    if (circuit === undefined || (!webRtc && circuit.limits === undefined)) return false
    const age = Date.now() - circuit.timeline.open
    if (age > (circuit.limits === undefined ? HOLD_MS.webRtc : HOLD_MS.webRtcOnLimited)) return false
    const found = await routes(circuit)
    if (found === undefined || found.signals) return true
    const listens = libp2p.getMultiaddrs().some((address) => relayOf(address) === undefined)
    return circuit.limits !== undefined && age < HOLD_MS.dial && (found.own.length > 0 || listens)
  }

  return {
    async settled(peer, signal) {
      while (!signal.aborted && (await unsettled(parsePeerId(peer)))) await pause(50, signal)
    },
  }
}

/** Resolves if the peer answers. A connection on which it does not is ended, since streams prefer it to the circuit. */
async function check(connection: Connection): Promise<void> {
  if (await answers(connection, HANDSHAKE_MS)) return
  const error = new Error('the peer does not answer on the direct connection')
  connection.abort(error)
  throw error
}
