import type { Identify } from '@libp2p/identify'
import type { Connection, IdentifyResult, Libp2p, PeerId } from '@libp2p/interface'

const CHECK_MS = 1000
/** In checks. */
const MAX_PAUSE = 64

const GOSSIP = /^\/(mesh|flood)sub\//

function gossips({ streams }: Connection): boolean {
  return streams.some(
    ({ protocol, direction, writeStatus }) =>
      direction === 'outbound' && writeStatus === 'writable' && GOSSIP.test(protocol),
  )
}

/** The second check, the fourth, the eighth and so on. At the first, the stream may be about to open. */
function isDue(checks: number): boolean {
  return checks > 1 && (checks % MAX_PAUSE === 0 || Number.isInteger(Math.log2(checks)))
}

/**
 * Gossipsub opens its stream to a peer once, when the peer has been identified. If that fails, or the stream is lost
 * while the peer stays, as when a relayed connection gives way to a direct one, the peer hears nothing more.
 * Identifying it again has gossipsub open a new one.
 */
export function keepGossiping(libp2p: Libp2p, closing: AbortSignal): void {
  const identify = libp2p.services.identify as Identify | undefined
  /** By peer, how many checks in a row found no stream. */
  const silent = new Map<string, number>()
  /** Peers who have said that they do not gossip. */
  const deaf = new Set<string>()

  function check(peer: PeerId): void {
    const id = String(peer)
    const open = libp2p.getConnections(peer).filter(({ status }) => status === 'open')
    if (open.length === 0 || deaf.has(id) || open.some(gossips)) return void silent.delete(id)
    silent.set(id, (silent.get(id) ?? 0) + 1)
    // A failure shows at the next check.
    if (isDue(silent.get(id)!)) identify?.identify(open.at(-1)!).catch(() => {})
  }

  function onIdentify({ detail: { peerId, protocols } }: CustomEvent<IdentifyResult>): void {
    if (protocols.some((protocol) => GOSSIP.test(protocol))) deaf.delete(String(peerId))
    else deaf.add(String(peerId))
  }

  const timer = setInterval(() => {
    const peers = libp2p.getPeers()
    const present = new Set(peers.map(String))
    for (const known of [silent, deaf]) for (const id of known.keys()) if (!present.has(id)) known.delete(id)
    for (const peer of peers) check(peer)
  }, CHECK_MS)
  libp2p.addEventListener('peer:identify', onIdentify)
  closing.addEventListener('abort', () => {
    clearInterval(timer)
    libp2p.removeEventListener('peer:identify', onIdentify)
  })
}
