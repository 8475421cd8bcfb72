// How a member's device comes by the manifest of a private database, which nobody gives for its CID alone.
import { decodeValue, hashBlock } from '@hashloom/entry'
import { type AbortOptions, type Block, type Challenge, HashloomError } from '@hashloom/interface'
import { withSignal } from '@hashloom/tasks'
import { makeProof } from '../proof/proof.ts'
import { placesOf, withPlaces } from './book.ts'
import { type Context, notePeers } from './context.ts'
import type { Held } from './host.ts'
import { fieldsOf, isBlocks, isPlaces } from './shapes.ts'
import { ask, type Message, tagOf } from './wire.ts'

const TIMEOUT_MS = 10_000

/** The blocks in an answer, if they are the manifest at this address and the settings that it names. */
async function definitionIn(
  address: string,
  { answer, blocks }: Message,
): Promise<{ manifest: Block; settings: Block } | undefined> {
  if (answer !== 'admitted' || !isBlocks(blocks) || blocks.length !== 2) return undefined
  const [manifest, settings] = [await hashBlock(blocks[0]!), await hashBlock(blocks[1]!)]
  if (!address.endsWith(`/${manifest.hash}`)) return undefined
  const { accessController } = fieldsOf(decodeValue(manifest.bytes))
  return accessController === `/members/${settings.hash}` ? { manifest, settings } : undefined
}

/** Whether an answer admits this device, and gives what it takes to open the database. */
export async function isWelcome(address: string, said: Message): Promise<boolean> {
  return (await definitionIn(address, said).catch(() => undefined)) !== undefined
}

/** Opens the database that a peer has described, and remembers where its peers are. */
export async function takeDatabase(
  context: Context,
  address: string,
  said: Message,
  known: readonly string[],
  signal: AbortSignal,
): Promise<Held> {
  const { places } = said
  const definition = await definitionIn(address, said)
  if (!definition) throw new HashloomError('ERR_CORRUPT', `a peer has sent blocks that do not define ${address}`)
  const held = await context.host.open(address, { definition, signal })
  try {
    const all = [...known, ...(isPlaces(places) ? places : [])]
    const peers = await notePeers(context, tagOf(address), address, (old) => withPlaces(old, all))
    context.dialler?.want(tagOf(address), placesOf(peers))
    return held
  } catch (error) {
    await held.close()
    throw error
  }
}

/** Opens a private database by its address, if a connected peer gives the manifest to this device as a member's. */
export async function openAsMember(
  context: Context,
  address: string,
  options: AbortOptions,
): Promise<Held | undefined> {
  const { host } = context
  const network = host.network!
  const question = async (challenge: Challenge): Promise<Message> => ({
    ask: 'open',
    proof: await makeProof(await context.self(), address, challenge),
  })
  async function askPeer(peer: string, signal: AbortSignal): Promise<Message> {
    const said = await ask(network, peer, address, question, { signal })
    return (await isWelcome(address, said)) ? said : Promise.reject(new Error(`${peer} does not give it`))
  }
  const timeout = Math.min(host.patience, TIMEOUT_MS)
  // Most peers have never heard of the database, or of the protocol. The caller reports that nobody gave it.
  const answer = await withSignal({ ...options, timeout }, (signal) =>
    Promise.any(network.peers().map((peer) => askPeer(peer, signal))).catch(() => undefined),
  )
  return answer && takeDatabase(context, address, answer, [], options.signal ?? host.closing)
}
