// A device asks its person's other devices, and the members of its databases, for the databases that it lacks.
import { type Challenge, hasCode, messageOf } from '@hashloom/interface'
import { turns, untilAborted, withSignal } from '@hashloom/tasks'
import { ownRole } from '../invitations/waiting.ts'
import { ownPlaces, placesOf } from '../joining/book.ts'
import { until } from '../joining/club.ts'
import type { Context, PersonRow } from '../joining/context.ts'
import { takeDatabase } from '../joining/definition.ts'
import type { Lobby } from '../joining/lobby.ts'
import { growingPauses } from '../joining/repeat.ts'
import { fieldsOf, isAddress } from '../joining/shapes.ts'
import { ask, type Message, tagOf } from '../joining/wire.ts'
import { makeProof } from '../proof/proof.ts'
import { readClaim } from './claims.ts'
import { tendDevices } from './tend.ts'

/** What a device has got of its person's databases. */
export interface Fetched {
  /** The addresses of those that have come. */
  readonly databases: string[]
  /** Why there may be more. The node goes on asking for as long as it runs. */
  readonly problem: string | undefined
}

export interface Follower {
  /** Asks now, and waits for what is found. */
  fetch(signal: AbortSignal): Promise<Fetched>
  /** Asks soon, and from then on now and then, if this node's person has other devices. */
  wake(): void
  /** The same if this is a peer that it asks, which has come or has news. A stranger must not be able to make it ask. */
  wakeFor(peer: string): void
}

export function createFollower(context: Context, lobbies: ReadonlyMap<string, Lobby>): Follower {
  const { host, rows, dialler } = context
  const network = host.network!
  const pauses = growingPauses(500, 60_000)
  const inTurn = turns()
  let running = false
  let friends = new Set<string>()

  async function question(fields: Message, challenge: Challenge): Promise<Message> {
    const identity = await context.self()
    return { ...fields, proof: await makeProof(identity, identity.id, challenge) }
  }

  async function isOwn({ address, claims }: Message, id: string, person: PersonRow): Promise<boolean> {
    for (const claim of isAddress(address) && Array.isArray(claims) ? claims : []) {
      const card = await readClaim(address as string, fieldsOf(claim))
      if (card?.id === id && ![...person.removed, ...person.doubted].includes(card.publicKey)) return true
    }
    return false
  }

  /** Resolves once the database is open, to what resolves once it has all come. */
  async function bring(address: string, said: Message, via: readonly string[]): Promise<{ done: Promise<void> }> {
    const signal = host.closing
    const held = await takeDatabase(context, address, said, via, signal)
    async function complete(): Promise<void> {
      const club = context.clubs.get(address)!
      await held.synced({ signal })
      await tendDevices(context, club)
      await until(club, async () => (await ownRole(club)) !== undefined, signal)
      // The others have to hear of the devices that were just added.
      await held.synced({ signal, mutual: true })
    }
    const done = complete().finally(() => held.close())
    context.background(() => done)
    return { done }
  }

  async function round(signal: AbortSignal): Promise<{ coming: Map<string, Promise<void>>; problems: string[] }> {
    const { id } = await host.identity()
    const person = await rows.people.get(id)
    const [coming, problems] = [new Map<string, Promise<void>>(), [] as string[]]
    if (person === undefined) return { coming, problems }
    dialler!.want(id, placesOf(person.peers))
    const had = await rows.databases.list()
    const tags = new Set(had.map(({ address }) => tagOf(address)))
    friends = new Set([person, ...had].flatMap(({ peers }) => peers.map((peer) => peer.id)))
    for (const lobby of lobbies.values()) for (const peer of lobby.present()) friends.add(peer)
    const places = ownPlaces(network)
    const put = (peer: string, fields: Message): Promise<Message> =>
      ask(network, peer, undefined, (challenge) => question(fields, challenge), { signal })

    const asked = network.peers().filter((peer) => friends.has(peer))
    const lists = await Promise.all(asked.map((peer) => put(peer, { ask: 'databases', places }).catch(() => undefined)))
    if (!lists.some((list) => list?.answer === 'databases')) problems.push('no other device and no keeper has answered')
    const withheld = new Set<string>()
    for (const [index, peer] of asked.entries()) {
      const offered = lists[index]?.tags
      for (const tag of Array.isArray(offered) ? offered : []) {
        if (typeof tag !== 'string' || tags.has(tag)) continue
        withheld.add(tag)
        try {
          const said = await put(peer, { ask: 'database', tag })
          if (!(await isOwn(said, id, person)) || tagOf(said.address as string) !== tag) continue
          const via = placesOf(person.peers.filter((known) => known.id === peer))
          coming.set(said.address as string, (await bring(said.address as string, said, via)).done)
          tags.add(tag)
          withheld.delete(tag)
        } catch (error) {
          signal.throwIfAborted()
          problems.push(messageOf(error))
          if (hasCode(error, 'ERR_UNREACHABLE')) break
        }
      }
    }
    if (withheld.size > 0) problems.push(`${withheld.size} that the person has had were not given to this device`)
    return { coming, problems }
  }

  async function loop(): Promise<void> {
    running = true
    try {
      while (!host.closing.aborted && (await rows.people.get((await host.identity()).id))) {
        await inTurn(() => round(host.closing))
        await pauses.next(host.closing)
      }
    } finally {
      running = false
    }
  }

  function wake(): void {
    if (running) pauses.wake()
    else context.background(loop)
  }

  return {
    wake,
    wakeFor: (peer) => (friends.has(peer) ? wake() : undefined),
    async fetch(signal) {
      const places = placesOf((await rows.people.get((await host.identity()).id))?.peers ?? [])
      let failures: string[] = []
      const { coming, problems } = await inTurn(async () => {
        const dials = withSignal({ signal, timeout: Math.min(host.patience, 10_000) }, (own) =>
          dialler!.reach(places, { signal: own }),
        )
        failures = await dials
        return round(signal)
      }).finally(wake)
      await untilAborted(Promise.all(coming.values()), signal)
      const problem = problems.length === 0 ? undefined : [...problems, ...failures].slice(0, 4).join('; ')
      return { databases: [...coming.keys()], problem }
    },
  }
}
