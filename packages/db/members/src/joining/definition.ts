import type { AbortOptions, Challenge } from '@hashloom/interface'
import { withSignal } from '@hashloom/tasks'
import { makeProof } from '../proof/proof.ts'
import type { Context } from './context.ts'
import type { Held } from './host.ts'
import { isWelcome, takeDatabase } from './join.ts'
import { ask, type Message } from './wire.ts'

const TIMEOUT_MS = 10_000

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
