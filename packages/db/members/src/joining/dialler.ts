import { type AbortOptions, messageOf, type Network, type PeerInfo } from '@hashloom/interface'
import { bestPlaces, peerOf } from './book.ts'

/** What a network has if it can stay connected to peers, as that of libp2p can. */
interface Peering {
  add(address: string): void
  remove(peer: string): void
  list(): PeerInfo[]
}

/** A connection, as that network describes it. */
interface Connection {
  readonly peer: string
  readonly address: string
  readonly direction: string
}

/** Stays connected to the peers that any database, request or device wants. */
export interface Dialler {
  /** Replaces what `owner` wants. A network that cannot stay connected dials each address once. */
  want(owner: string, places: readonly string[]): void
  /** Dials those that are not connected, side by side. Resolves to the reasons of the failures. */
  reach(places: readonly string[], options?: AbortOptions): Promise<string[]>
  /** The addresses by which the user has named a peer. */
  configured(peer: string): string[]
  /** The same, with those at which this node has reached it. A server may not know them itself. */
  found(peer: string): string[]
}

export function createDialler(network: Network, closing: AbortSignal): Dialler {
  const { peering, inspect } = network as { peering?: Peering; inspect?: { connections(): Connection[] } }
  const wanted = new Map<string, readonly string[]>()
  /** For each peer that was named from here, how many owners want each of its addresses. */
  const named = new Map<string, Map<string, number>>()
  /** Peers that the user has named too. They are left as they are. */
  const users = new Set<string>()

  async function reach(places: readonly string[], { signal = closing }: AbortOptions = {}): Promise<string[]> {
    const present = new Set([network.id, ...network.peers()])
    const dials = places
      .filter((place) => !present.has(peerOf(place)))
      .map((place) => network.connect(place, { signal }))
    return (await Promise.allSettled(dials)).flatMap((dial) =>
      dial.status === 'rejected' ? messageOf(dial.reason) : [],
    )
  }

  function configured(peer: string): string[] {
    if (named.has(peer) && !users.has(peer)) return []
    const found = peering?.list().find(({ id }) => id === peer)
    return found?.addresses.map((place) => `${place}/p2p/${peer}`) ?? []
  }

  function rename(peer: string): void {
    const places = named.get(peer)!
    if (places.size === 0) named.delete(peer)
    if (users.has(peer)) return
    try {
      peering?.remove(peer)
      for (const place of places.keys()) peering?.add(place)
    } catch {
      // An address that is no multiaddr leads nowhere, like one that nobody listens on.
    }
  }

  function count(place: string, step: number): boolean {
    const peer = peerOf(place)
    if (!named.has(peer) && configured(peer).length > 0) users.add(peer)
    const places = named.get(peer) ?? new Map<string, number>()
    named.set(peer, places)
    const before = places.get(place) ?? 0
    if (before + step === 0) places.delete(place)
    else places.set(place, before + step)
    return before === 0 || before + step === 0
  }

  return {
    reach,
    configured,
    found(peer) {
      const dialled = inspect?.connections().filter((each) => each.peer === peer && each.direction === 'outbound') ?? []
      // WebRTC has no address of its own.
      const places = dialled
        .filter(({ address }) => !address.endsWith('/webrtc'))
        .map(({ address }) => `${address}/p2p/${peer}`)
      return bestPlaces([...configured(peer), ...places])
    },
    want(owner, places) {
      if (closing.aborted) return
      const before = wanted.get(owner) ?? []
      const now = [...new Set(places)].filter((place) => peerOf(place) !== network.id)
      if (now.length === 0) wanted.delete(owner)
      else wanted.set(owner, now)
      const added = now.filter((place) => !before.includes(place) && count(place, 1))
      const gone = before.filter((place) => !now.includes(place) && count(place, -1))
      for (const peer of new Set([...added, ...gone].map(peerOf))) rename(peer)
      if (before.length === 0) void reach(added)
    },
  }
}
