// What the members of one database tell each other beside its entries: where they are, and who waits to come in.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import type { AbortOptions, ReplicaPeers } from '@hashloom/interface'
import { untilAborted, withSignal } from '@hashloom/tasks'
import { makeClaim, takeClaim } from '../devices/claims.ts'
import type { Receipt } from '../invitations/request.ts'
import { admitReceived, ownRole, roleOfDevice, waitingAt } from '../invitations/waiting.ts'
import { bestPlaces, type KnownPeer, ownPlaces, peerOf, placesOf, withPeer, withPlaces } from './book.ts'
import type { Club } from './club.ts'
import { type Context, notePeers } from './context.ts'
import { coalesce } from './repeat.ts'
import { fieldsOf, isPlaces, MAX_PLACES } from './shapes.ts'
import { type Message, tagOf } from './wire.ts'

/** A database's part in joining, while it replicates. */
export interface Lobby {
  readonly club: Club
  /** Tells the peers that are here where this node is. */
  greet(): void
  /** Notes where a member's device is, before it has started to replicate. */
  meet(peer: string, publicKey: string, places: unknown): Promise<void>
  /** Passes a request on to the admins that are here. */
  announce(receipt: Receipt): void
  /** Admits what waits at the keepers that are here. */
  collect(options?: AbortOptions): Promise<void>
  /** The peers that have proved to be members. */
  present(): string[]
  stop(): void
}

const KIND = 'joining'
const RECEIPTS_PER_MESSAGE = 50

const isAdmin = (role: string | undefined): boolean => role === 'admin' || role === 'owner'

/** Where the other peers of a database were last found, keepers first. */
export function othersPlaces({ dialler }: Context, peers: readonly KnownPeer[]): string[] {
  return peers.flatMap((peer) => bestPlaces([...(dialler?.configured(peer.id) ?? []), ...placesOf([peer])], 3))
}

/** `onClaim` hears of a person for whom a database has become known. */
export function startLobby(context: Context, club: Club, peers: ReplicaPeers, onClaim: (id: string) => void): Lobby {
  const { host, dialler } = context
  const { address } = club
  const tag = tagOf(address)
  const stopped = new AbortController()
  /** The device behind each peer that has greeted. */
  const devices = new Map<string, string>()
  /** Resolved when a keeper has sent the last of what waits there. */
  const collecting = new Map<string, (() => void)[]>()
  let inbox: Promise<void> = Promise.resolve()
  let left = false
  let role: string | undefined

  const send = (peer: string, message: Message): Promise<boolean> => peers.send(peer, KIND, encodeValue(message))
  const run = (work: () => Promise<unknown>): void =>
    context.background(work, (error) => stopped.signal.aborted || club.report(error))

  async function remember(
    change: (known: readonly KnownPeer[]) => readonly KnownPeer[],
  ): Promise<readonly KnownPeer[]> {
    const known = await notePeers(context, tag, address, change)
    if (!stopped.signal.aborted) dialler?.want(tag, placesOf(known))
    return known
  }

  async function greet(peer: string, reply: boolean): Promise<void> {
    const known = (await context.rows.databases.get(tag))?.peers ?? []
    const others = othersPlaces(
      context,
      known.filter(({ id }) => id !== peer),
    ).slice(0, MAX_PLACES)
    await send(peer, {
      say: 'hello',
      reply,
      places: ownPlaces(host.network),
      others,
      ...(await makeClaim(context, club)),
    })
  }

  /** Resolves to whether it is a keeper. `others` are where it has found its own peers. */
  async function meet(peer: string, device: string, places: unknown, others?: unknown): Promise<boolean> {
    const keeper = (await roleOfDevice(club, device)) === 'keeper'
    const heard = isPlaces(others) ? others.filter((place) => peerOf(place) !== host.network!.id) : []
    const met = { id: peer, told: isPlaces(places) ? places : [], device, keeper }
    await remember((known) => withPlaces(withPeer(withPlaces(known, dialler!.found(peer)), met), heard))
    return keeper
  }

  async function greeted(peer: string, hello: Message): Promise<void> {
    // The greeting from here is lost on a peer that could not judge this node yet, as one that has just joined.
    if (hello.reply === true) await greet(peer, false)
    const claimed = await takeClaim(context, club, hello, await peers.member(peer))
    if (claimed === undefined) return
    devices.set(peer, claimed.publicKey)
    const keeper = await meet(peer, claimed.publicKey, hello.places, hello.others)
    if (claimed.fresh) onClaim(claimed.id)
    if (keeper && isAdmin(await ownRole(club))) await send(peer, { say: 'who waits' })
  }

  async function peersThat(test: (role: string | undefined) => boolean): Promise<string[]> {
    const found: string[] = []
    for (const peer of peers.list()) {
      if (test(await roleOfDevice(club, (await peers.member(peer)) ?? devices.get(peer)))) found.push(peer)
    }
    return found
  }

  async function handOver(peer: string): Promise<void> {
    const asker = await roleOfDevice(club, (await peers.member(peer)) ?? devices.get(peer))
    const receipts = isAdmin(asker) ? await waitingAt(context, club) : []
    do {
      const part = receipts.splice(0, RECEIPTS_PER_MESSAGE)
      await send(peer, { say: 'requests', receipts: part, last: receipts.length === 0 })
    } while (receipts.length > 0)
  }

  function collected(peer: string): void {
    for (const resolve of collecting.get(peer) ?? []) resolve()
    collecting.delete(peer)
  }

  async function heard(message: Message, peer: string): Promise<void> {
    if (message.say === 'hello') return greeted(peer, message)
    if (message.say === 'who waits') return handOver(peer)
    if (message.say !== 'requests' || !Array.isArray(message.receipts)) return
    if (await admitReceived(club, message.receipts.slice(0, RECEIPTS_PER_MESSAGE))) left = true
    if (message.last === true) collected(peer)
  }

  async function collect(options: AbortOptions = {}): Promise<void> {
    if (!isAdmin(await ownRole(club))) return
    const asked = (await peersThat((their) => their === 'keeper')).map(async (peer) => {
      const done = new Promise<void>((resolve) => collecting.set(peer, [...(collecting.get(peer) ?? []), resolve]))
      if (await send(peer, { say: 'who waits' })) await done
    })
    await withSignal({ ...options, timeout: host.patience }, (signal) => untilAborted(Promise.all(asked), signal))
  }

  const changed = coalesce(async () => {
    const roster = await club.roster()
    const current = new Set(roster.members().flatMap(({ seats }) => seats.map(({ device }) => device.publicKey)))
    await remember((known) => known.filter(({ device }) => device === null || current.has(device)))
    const before = role
    role = await ownRole(club)
    if (role !== before && role !== undefined) {
      const own = await takeClaim(context, club, await makeClaim(context, club), undefined)
      if (own) onClaim(own.id)
      for (const peer of peers.list()) await greet(peer, true)
    } else if (left && isAdmin(role)) {
      left = false
      for (const peer of await peersThat((their) => their === 'keeper')) await send(peer, { say: 'who waits' })
    }
  })

  const endings = [
    peers.listen(KIND, (data, peer) => {
      let message: Message
      try {
        message = fieldsOf(decodeValue(data))
      } catch {
        return undefined
      }
      // In order, so that the request that came first is admitted first.
      const handled = inbox.then(() => (stopped.signal.aborted ? undefined : heard(message, peer)))
      inbox = handled.catch(() => {})
      run(() => handled)
      return inbox
    }),
    peers.onChange((peer, present) => {
      if (present) return run(() => greet(peer, true))
      devices.delete(peer)
      collected(peer)
    }),
    club.onChange(() => run(changed)),
  ]
  run(changed)

  return {
    club,
    collect,
    meet: async (peer, device, places) => void (await meet(peer, device, places)),
    present: () => peers.list(),
    greet: () => run(() => Promise.all(peers.list().map((peer) => greet(peer, false)))),
    announce: (receipt) =>
      run(async () => {
        for (const peer of await peersThat(isAdmin)) await send(peer, { say: 'requests', receipts: [receipt] })
      }),
    stop() {
      stopped.abort()
      for (const end of endings) end()
      for (const peer of collecting.keys()) collected(peer)
      if (!host.serves()) dialler?.want(tag, [])
    },
  }
}
