import type { IdentityStore } from '@hashloom/identity/store'
import { type AbortOptions, HashloomError, type PeerStream } from '@hashloom/interface'
import { personAnswers } from '../devices/answers.ts'
import { createDevices, type Devices } from '../devices/devices.ts'
import { createFollower } from '../devices/follow.ts'
import { tendDevices } from '../devices/tend.ts'
import { rememberingSelves } from '../proof/proof.ts'
import { answerAbout, placesFor } from './answers.ts'
import { placesOf } from './book.ts'
import type { Club } from './club.ts'
import type { Context, PendingRow } from './context.ts'
import { openAsMember } from './definition.ts'
import { createDialler } from './dialler.ts'
import type { Held, JoiningHost } from './host.ts'
import { type Joined, prepare, pursue } from './join.ts'
import { type Lobby, startLobby } from './lobby.ts'
import { coalesce } from './repeat.ts'
import { rowsOf } from './rows.ts'
import type { Seat, Seating } from './seat.ts'
import { type JoinRequestOptions, type JoinStatus, statusOf } from './seek.ts'
import { type Answerer, answer, tagOf, UNKNOWN } from './wire.ts'

/** `node.joins`: this node's requests that a keeper has taken. They outlive the call of `join`, and restarts. */
export interface Joins {
  /** Those that wait, and those that were refused while nobody awaited them. */
  list(): Promise<JoinStatus[]>
  /** Stops asking, and forgets the request. An admin may admit it all the same. */
  cancel(address: string): Promise<void>
}

/** A node's side of invitations and devices, for all its databases. */
export interface Joining {
  /** Serves one stream of `/hashloom/join/1.0.0`. */
  answer(stream: PeerStream): Promise<void>
  /** Resolves once this device is in the database of an invitation, and has what its peers had. */
  join(invitation: string, options?: JoinRequestOptions): Promise<Joined>
  /** Opens a private database that this device was added to, if a connected peer gives it. */
  openAsMember(address: string, options: AbortOptions): Promise<Held | undefined>
  /** Brings the devices of this node's person up to date in a database that is open. It reports a failure there. */
  tend(address: string): Promise<void>
  /** Takes up the requests that wait, and the search for the person's databases. */
  resume(): Promise<void>
  /** For a node that serves: dials the peers of all its databases, and resolves to those that it has joined as a keeper. */
  serve(): Promise<string[]>
  /** The requests that wait. */
  readonly joins: Joins
  /** The devices of this node's person. */
  readonly devices: Devices
  /** Resolves when nothing runs any more. Abort the host's `closing` first. */
  close(): Promise<void>
}

/** Addresses change with no event, as when a relay takes a reservation. */
const LOOK_AT_ADDRESSES_MS = 5000

/** Lets a node invite, join, link devices and find its peers again. The controller finds it as `joining` in its context. */
export function createJoining(host: JoiningHost, store: IdentityStore): Joining {
  const { datastore, closing } = host
  const network = host.network?.streams && host.network
  const tasks = new Set<Promise<unknown>>()
  const lobbies = new Map<string, Lobby>()
  /** What ends each request that is carried on with nobody awaiting it. */
  const unattended = new Map<string, AbortController>()
  const tenders = new WeakMap<Club, () => Promise<void>>()
  const selfOf = rememberingSelves()
  const context: Context = {
    host,
    dialler: network && createDialler(network, closing),
    clubs: new Map(),
    self: async (identity) => selfOf(identity ?? (await host.identity())),
    rows: {
      databases: rowsOf(datastore, 'database'),
      pending: rowsOf(datastore, 'active/request'),
      people: rowsOf(datastore, 'active/person'),
      waiting: rowsOf(datastore, 'waiting'),
      claims: rowsOf(datastore, 'claim'),
    },
    background(work, onError) {
      if (closing.aborted) return
      const task = work()
        .catch((error) => closing.aborted || onError?.(error))
        .finally(() => tasks.delete(task))
      tasks.add(task)
    },
  }
  const { rows, dialler } = context
  const notices = rowsOf<readonly Uint8Array[]>(datastore, 'notice')
  const people = personAnswers(context, lobbies, () => follower?.wake())
  const follower = network && createFollower(context, lobbies)

  const answerer: Answerer = {
    id: network?.id ?? '',
    find: async (tag) => (await rows.databases.get(tag))?.address,
    async answer(question, address, challenge) {
      if (address !== undefined) return answerAbout(context, lobbies, address, question, challenge)
      if (question.ask !== 'news') return people.answer(question, challenge)
      follower?.wakeFor(challenge.prover)
      return UNKNOWN
    },
  }

  let addresses = String(network?.addresses)
  function lookAtAddresses(): void {
    if (addresses === String(network!.addresses)) return
    addresses = String(network!.addresses)
    for (const lobby of lobbies.values()) lobby.greet()
  }
  const timer = network && setInterval(lookAtAddresses, LOOK_AT_ADDRESSES_MS)
  ;(timer as { unref?(): void } | undefined)?.unref?.()
  const stopListening = network?.onPeer(({ type, peer }) =>
    type === 'connect' ? follower!.wakeFor(peer) : people.left(peer),
  )

  function stopAsking(address: string): void {
    unattended.get(address)?.abort(new HashloomError('ERR_CLOSED', 'the request is no longer pursued'))
    unattended.delete(address)
  }

  function carryOn(row: PendingRow | undefined): void {
    if (!network || row === undefined || row.refusal !== null || unattended.has(row.address)) return
    const ended = new AbortController()
    unattended.set(row.address, ended)
    context.background(async () => {
      try {
        const { address, keeper, held } = await pursue(context, { ...row }, { signal: ended.signal })
        await (keeper ? host.keep(address) : Promise.resolve()).finally(() => held.close())
      } finally {
        if (unattended.get(row.address) === ended) unattended.delete(row.address)
      }
    })
  }

  function seat(club: Club): Seat {
    const { address } = club
    const tend = coalesce(() => tendDevices(context, club))
    const stopTending = club.onChange(() => context.background(tend, club.report))
    context.clubs.set(address, club)
    tenders.set(club, () => tend().catch(club.report))
    return {
      selfOf: context.self,
      notice: { get: () => notices.get(tagOf(address)), set: (blocks) => notices.update(tagOf(address), () => blocks) },
      places: () => placesFor(context, address),
      others: async () => placesOf((await rows.databases.get(tagOf(address)))?.peers ?? []),
      collect: async (options) => lobbies.get(address)?.collect(options),
      start(peers) {
        const lobby = startLobby(context, club, peers, (id) => {
          people.tell(id)
          if (id === store.id) follower?.wake()
        })
        lobbies.set(address, lobby)
        return () => {
          if (lobbies.get(address) === lobby) lobbies.delete(address)
          lobby.stop()
        }
      },
      leave() {
        stopTending()
        if (context.clubs.get(address) === club) context.clubs.delete(address)
      },
    }
  }

  const joining: Joining & Seating = {
    seat,
    tend: async (address) => tenders.get(context.clubs.get(address)!)?.(),
    devices: createDevices(context, store, follower),
    answer: (stream) => answer(stream, answerer, { signal: closing }),
    openAsMember: (address, options) => openAsMember(context, address, options),
    async join(invitation, options = {}) {
      options.signal?.throwIfAborted()
      const asking = await prepare(context, invitation, options)
      if ('held' in asking) return asking
      stopAsking(asking.address)
      try {
        return await pursue(context, asking, options)
      } catch (error) {
        if (!closing.aborted) carryOn(await rows.pending.get(tagOf(asking.address)))
        throw error
      }
    },
    async resume() {
      for (const row of await rows.pending.list()) carryOn(row)
      follower?.wake()
    },
    async serve() {
      const local = new Set(await host.list())
      const served = (await rows.databases.list()).filter(({ address }) => local.has(address))
      for (const { address, peers } of served) dialler?.want(tagOf(address), placesOf(peers))
      return served.filter(({ keep }) => keep).map(({ address }) => address)
    },
    joins: {
      list: async () => (await rows.pending.list()).map(statusOf),
      async cancel(address) {
        stopAsking(address)
        if (typeof address === 'string' && (await rows.pending.update(tagOf(address), () => undefined))) return
        throw new HashloomError('ERR_NOT_FOUND', `this node has no request to join ${JSON.stringify(address)}`)
      },
    },
    async close() {
      clearInterval(timer)
      stopListening?.()
      await Promise.allSettled(tasks)
    },
  }
  return joining
}
