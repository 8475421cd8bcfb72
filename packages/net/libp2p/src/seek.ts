import type { PeerInfo, Routing } from '@hashloom/interface'
import type { Libp2p } from '@libp2p/interface'
import { Queue } from '@libp2p/utils'
import type { Multiaddr } from '@multiformats/multiaddr'
import type { CID } from 'multiformats/cid'
import QuickLRU from 'quick-lru'
import { parseAddress, parsePeerId } from './addresses.ts'

const LOOKUPS = 8
/** A lookup ends when so many providers are connected, or so many have been dialled. */
const ENOUGH = { connected: 10, dialled: 100 }
const DIALS_AT_ONCE = 16
/** A provider that could not be reached is skipped for this long, and for twice as long after each further failure. */
const SKIP_MS = { first: 2000, longest: 600_000 }

/** By the name that routers filter by, the end of an address that needs that transport. */
const TRANSPORTS: Readonly<Record<string, string>> = {
  tcp: '/tcp/1',
  ws: '/tcp/1/ws',
  wss: '/tcp/1/wss',
  'quic-v1': '/udp/1/quic-v1',
  webtransport: '/udp/1/quic-v1/webtransport',
  'webrtc-direct': `/udp/1/webrtc-direct/certhash/uEi${'A'.repeat(44)}`,
}

interface Insides {
  readonly components: { readonly transportManager: { dialTransportForMultiaddr(address: Multiaddr): unknown } }
}

/** Looks up the providers of a block and connects to them, whereupon Bitswap asks them. */
export function providerSeeker(libp2p: Libp2p, routing: Routing): (cid: CID, signal: AbortSignal) => Promise<void> {
  const lookups = new Queue<void>({ concurrency: LOOKUPS })
  const failed = new QuickLRU<string, { readonly skip: number; readonly until: number }>({ maxSize: 1024 })
  const { transportManager } = (libp2p as unknown as Insides).components
  const hasTransport = (address: Multiaddr): boolean =>
    // A name of this kind stands for addresses that are not known yet.
    address.getComponents()[0]?.name === 'dnsaddr' || transportManager.dialTransportForMultiaddr(address) !== undefined

  function dialable({ id, addresses }: PeerInfo): Multiaddr[] {
    return addresses.flatMap((address) => {
      try {
        const target = parseAddress(`${address.replace(/\/p2p\/\w+$/, '')}/p2p/${parsePeerId(id)}`)
        return hasTransport(target) ? [target] : []
      } catch {
        // Others speak protocols that this node has no name for.
        return []
      }
    })
  }

  /** Whether the provider is connected afterwards. */
  async function dial(provider: PeerInfo, signal: AbortSignal): Promise<boolean> {
    try {
      const peer = parsePeerId(provider.id)
      if (libp2p.getConnections(peer).length > 0) return true
      const found = provider.addresses.length > 0 ? provider : await routing.findPeer?.(provider.id, { signal })
      const targets = dialable(found ?? provider)
      await libp2p.dial(targets.length > 0 ? targets : peer, { signal })
      failed.delete(keyOf(provider))
      return true
    } catch {
      // Many providers are gone by the time they are looked up.
      const skip = Math.min(2 * (failed.get(keyOf(provider))?.skip ?? SKIP_MS.first / 2), SKIP_MS.longest)
      if (!signal.aborted) failed.set(keyOf(provider), { skip, until: Date.now() + skip })
      return false
    }
  }

  function isWorthDialling(provider: PeerInfo): boolean {
    if (libp2p.peerId.toString() === provider.id || Date.now() < (failed.get(keyOf(provider))?.until ?? 0)) return false
    return provider.addresses.length === 0 || dialable(provider).length > 0
  }

  async function seek(cid: CID, signal: AbortSignal): Promise<void> {
    const transports = Object.keys(TRANSPORTS).filter((name) =>
      hasTransport(parseAddress(`/ip4/127.0.0.1${TRANSPORTS[name]}`)),
    )
    const wanted = { signal, transports: [...transports, 'dnsaddr'], protocols: ['transport-bitswap'] }
    const dialled = new Set<string>()
    const dialling = new Set<Promise<void>>()
    let connected = 0
    for await (const provider of routing.findProviders?.(cid, wanted) ?? []) {
      if (dialled.has(keyOf(provider)) || !isWorthDialling(provider)) continue
      dialled.add(keyOf(provider))
      const attempt = dial(provider, AbortSignal.any([signal])).then((reached) => {
        dialling.delete(attempt)
        if (reached) connected++
      })
      dialling.add(attempt)
      if (dialling.size >= DIALS_AT_ONCE) await Promise.race(dialling)
      if (connected >= ENOUGH.connected || dialled.size >= ENOUGH.dialled) break
    }
    await Promise.all(dialling)
  }

  return (cid, signal) => lookups.add(() => seek(cid, signal), { signal })
}

/** With its addresses, so that a provider which has moved is tried at once. */
function keyOf({ id, addresses }: PeerInfo): string {
  return `${id} ${addresses.slice(0, 8).join(' ').slice(0, 512)}`
}
