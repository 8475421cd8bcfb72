// The other side of the join protocol: what a node tells peers that are not replicating a database with it yet.
import { type Challenge, hasCode } from '@hashloom/interface'
import { readRequest } from '../invitations/request.ts'
import { answerRequest } from '../invitations/waiting.ts'
import { readProof } from '../proof/proof.ts'
import { ownPlaces } from './book.ts'
import type { Club } from './club.ts'
import type { Context } from './context.ts'
import { type Lobby, othersPlaces } from './lobby.ts'
import { isBytes, MAX_PLACES } from './shapes.ts'
import { type Message, tagOf, UNKNOWN } from './wire.ts'

/** Where this node and the other peers of a database can be dialled. */
export async function placesFor(context: Context, address: string): Promise<string[]> {
  const known = (await context.rows.databases.get(tagOf(address)))?.peers ?? []
  const all = [...ownPlaces(context.host.network), ...othersPlaces(context, known)]
  return [...new Set(all)].slice(0, MAX_PLACES)
}

/** All that a member's device needs to open a database and find its peers. */
export async function welcome(context: Context, club: Club): Promise<Message> {
  return { answer: 'admitted', blocks: await club.definition(), places: await placesFor(context, club.address) }
}

/** Runs `work` if the database replicates, or if the node serves it and it only has to be woken. */
export async function withLobby(
  { host }: Context,
  lobbies: ReadonlyMap<string, Lobby>,
  address: string,
  work: (lobby: Lobby) => Promise<Message>,
): Promise<Message> {
  if (!lobbies.has(address) && !host.serves()) return UNKNOWN
  const held = await host
    .open(address)
    .catch((error) => (hasCode(error, 'ERR_NOT_FOUND') ? undefined : Promise.reject(error)))
  try {
    const lobby = held && lobbies.get(address)
    return lobby ? await work(lobby) : UNKNOWN
  } finally {
    await held?.close()
  }
}

/** `open` is asked by a member's device that lacks the manifest, and `join` by the holder of an invitation. */
export async function answerAbout(
  context: Context,
  lobbies: ReadonlyMap<string, Lobby>,
  address: string,
  question: Message,
  challenge: Challenge,
): Promise<Message> {
  const { proof } = question
  const proved = await readProof(proof, address, challenge)
  if (proved === undefined || !isBytes(proof)) return UNKNOWN
  if (question.ask === 'open') {
    return withLobby(context, lobbies, address, async ({ club }) =>
      'member' in (await club.check(proof, challenge)) ? welcome(context, club) : UNKNOWN,
    )
  }
  const application = question.ask === 'join' ? await readRequest(address, question.request) : undefined
  // A request is no secret, so the answer goes only to the device that it is for.
  if (application?.card.publicKey !== proved.publicKey) return UNKNOWN
  return withLobby(context, lobbies, address, async ({ club, announce, meet }) => {
    const answer = await answerRequest(context, club, application, question.receipt, announce)
    if (answer.answer !== 'admitted') return answer
    await meet(challenge.prover, proved.publicKey, question.places)
    return welcome(context, club)
  })
}
