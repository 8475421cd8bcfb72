// Where the peers of a database, or a person's other devices, can be dialled.
import type { Network } from '@hashloom/interface'
import { isPlace } from './shapes.ts'

/** A peer to find again. */
export interface KnownPeer {
  readonly id: string
  /** Addresses out of a text, or from a third peer. They stay, since a peer may not know how others reach it. */
  readonly given: readonly string[]
  /** What it last said of itself. */
  readonly told: readonly string[]
  /** The device that it has proved to be, if it has. */
  readonly device: string | null
  readonly keeper: boolean
}

const MAX_PEERS = 8
const MAX_ADDRESSES = 5

export const peerOf = (place: string): string => place.slice(place.lastIndexOf('/') + 1)

/** Few of a machine's addresses are of use to another. Loopback goes last, and one of each transport comes first. */
export function bestPlaces(places: readonly string[], limit: number = MAX_ADDRESSES): string[] {
  const met = new Map<string, number>()
  const ranked = [...new Set(places)].filter(isPlace).map((place) => {
    const isLocal = /^\/(ip4\/127\.|ip6\/(::1\/|fe80:))/.test(place)
    const transport = `${isLocal} ${place.match(/\/(tcp|wss?|quic-v1|webrtc(-direct)?|p2p-circuit)(?=\/)/g)}`
    met.set(transport, (met.get(transport) ?? 0) + 1)
    return { place, rank: (isLocal ? places.length : 0) + met.get(transport)! }
  })
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, limit)
    .map(({ place }) => place)
}

/** Where this node can be dialled, also through a relay that it has yet to reach. */
export function ownPlaces(network: Network | undefined): string[] {
  const { relays = [] } = (network ?? {}) as { relays?: readonly string[] }
  return bestPlaces([
    ...relays.map((relay) => `${relay}/p2p-circuit/p2p/${network!.id}`),
    ...(network?.addresses ?? []),
  ])
}

export function placesOf(peers: readonly KnownPeer[]): string[] {
  return [...new Set(peers.flatMap(({ given, told }) => [...given, ...told]))]
}

/** Keepers outlast all others. Otherwise the earlier in the list stay. */
function trimmed(peers: readonly KnownPeer[]): KnownPeer[] {
  return peers
    .filter(({ given, told }) => given.length + told.length > 0)
    .toSorted((a, b) => Number(b.keeper) - Number(a.keeper))
    .slice(0, MAX_PEERS)
}

/** Adds hearsay, which displaces nothing. */
export function withPlaces(peers: readonly KnownPeer[], places: readonly string[]): KnownPeer[] {
  const all = new Map(peers.map((peer) => [peer.id, peer]))
  for (const place of places) {
    const id = peerOf(place)
    const peer = all.get(id) ?? { id, given: [], told: [], device: null, keeper: false }
    const known = peer.given.includes(place) || peer.told.includes(place)
    if (!known && peer.given.length < MAX_ADDRESSES) all.set(id, { ...peer, given: [...peer.given, place] })
  }
  return trimmed([...all.values()])
}

/** Adds what a peer has said of itself. One that is new displaces the last, or an earlier id of its device, as a tab's. */
export function withPeer(peers: readonly KnownPeer[], met: Omit<KnownPeer, 'given'>): KnownPeer[] {
  const told = bestPlaces(met.told.filter((place) => peerOf(place) === met.id))
  const at = peers.findIndex(({ id }) => id === met.id)
  const peer = { ...met, told, given: peers[at]?.given ?? [] }
  if (at >= 0) return trimmed(peers.with(at, peer))
  // The first stays, since a command that runs beside a daemon is the same device for a moment.
  const later = told.length === 0 ? [] : peers.filter(({ device }) => device === met.device).slice(0, -1)
  return trimmed([peer, ...peers.filter((other) => !later.includes(other))])
}

/** Adds addresses that the user has given, which displace the last of those that were known. */
export function withFirstPlaces(peers: readonly KnownPeer[], places: readonly string[]): KnownPeer[] {
  const first = withPlaces([], places).map((fresh) => {
    const old = peers.find(({ id }) => id === fresh.id)
    return old ? { ...old, given: [...new Set([...fresh.given, ...old.given])].slice(0, MAX_ADDRESSES) } : fresh
  })
  return [...first, ...peers.filter(({ id }) => !first.some((peer) => peer.id === id))].slice(0, MAX_PEERS)
}
