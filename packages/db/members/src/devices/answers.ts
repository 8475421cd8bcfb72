// What a node tells a device that asks for its person's databases.
import { type Challenge, hasCode } from '@hashloom/interface'
import { welcome, withLobby } from '../joining/answers.ts'
import { placesOf, withPeer } from '../joining/book.ts'
import type { Context } from '../joining/context.ts'
import type { Held } from '../joining/host.ts'
import type { Lobby } from '../joining/lobby.ts'
import { isPlaces } from '../joining/shapes.ts'
import { ask, type Message, tagOf, UNKNOWN } from '../joining/wire.ts'
import { passOf } from '../proof/pass.ts'
import { type Proved, readProof } from '../proof/proof.ts'
import { NEW_PERSON, tendDevices } from './tend.ts'

/** Answers devices, and tells those that have asked when there is more. */
export interface PersonAnswers {
  answer(question: Message, challenge: Challenge): Promise<Message>
  /** A further database of this person has become known. */
  tell(id: string): void
  /** Forgets a peer that has gone. */
  left(peer: string): void
}

const MAX_CLAIMS = 16

/** `onSibling` hears that another device of this node's person has come, which may have databases of its own. */
export function personAnswers(
  context: Context,
  lobbies: ReadonlyMap<string, Lobby>,
  onSibling: () => void,
): PersonAnswers {
  const { host, rows, dialler } = context
  /** The person that each connected peer has asked for. */
  const askers = new Map<string, string>()
  /** What is held open for the other devices of this node's own person, while they are connected. */
  const holds = new Map<string, Map<string, Held>>()

  async function meet({ id, publicKey }: Proved, peer: string, places: unknown): Promise<void> {
    const met = { id: peer, told: isPlaces(places) ? places : [], device: publicKey, keeper: false }
    await rows.people.update(id, (row = NEW_PERSON) => ({ ...row, peers: withPeer(row.peers, met) }))
    dialler?.want(id, placesOf((await rows.people.get(id))!.peers))
  }

  async function hold(peer: string, address: string): Promise<void> {
    if (host.serves() || holds.get(peer)?.has(address)) return
    const held = await host
      .open(address)
      .catch((error) => (hasCode(error, 'ERR_NOT_FOUND') ? undefined : Promise.reject(error)))
    const own = holds.get(peer) ?? new Map<string, Held>()
    if (held === undefined || own.has(address) || !host.network!.peers().includes(peer)) return held?.close()
    holds.set(peer, own.set(address, held))
  }

  async function describe(proved: Proved, tag: string, sibling: string | undefined): Promise<Message> {
    const claims = await rows.claims.list(`${proved.id}/${tag}/`)
    const address = claims[0]?.address
    if (address === undefined) return UNKNOWN
    if (sibling !== undefined) await hold(sibling, address)
    return withLobby(context, lobbies, address, async ({ club }) => {
      if (sibling !== undefined) await tendDevices(context, club)
      const roster = await club.roster()
      if (!(await passOf(roster, proved))) return UNKNOWN
      const current = claims.filter(({ publicKey }) => roster.roleOf(proved.id, publicKey) !== undefined)
      // The device that made a claim may be gone since, and the person is a member all the same.
      return {
        ...(await welcome(context, club)),
        address,
        claims: [...new Set([...current, ...claims])].slice(0, MAX_CLAIMS),
      }
    })
  }

  return {
    async answer(question, challenge) {
      const peer = challenge.prover
      const proved = await readProof(question.proof, undefined, challenge)
      if (proved === undefined || (await proved.card()) === undefined) return UNKNOWN
      const own = proved.id === (await host.identity()).id
      if (own && (await rows.people.get(proved.id))?.removed.includes(proved.publicKey)) return UNKNOWN
      const { tag } = question
      if (question.ask === 'database' && typeof tag === 'string') return describe(proved, tag, own ? peer : undefined)
      if (question.ask !== 'databases') return UNKNOWN
      if (own) await meet(proved, peer, question.places)
      if (own && !askers.has(peer)) onSibling()
      askers.set(peer, proved.id)
      const claims = await rows.claims.list(`${proved.id}/`)
      const local = new Set(claims.length > 0 ? await host.list() : [])
      const addresses = new Set(claims.map(({ address }) => address).filter((address) => local.has(address)))
      return { answer: 'databases', tags: [...addresses].map(tagOf) }
    },
    tell(id) {
      for (const [peer, asked] of askers) {
        if (asked !== id) continue
        context.background(() =>
          ask(host.network!, peer, undefined, async () => ({ ask: 'news' }), { signal: host.closing }),
        )
      }
    },
    left(peer) {
      askers.delete(peer)
      for (const held of holds.get(peer)?.values() ?? []) context.background(() => held.close())
      holds.delete(peer)
    },
  }
}
