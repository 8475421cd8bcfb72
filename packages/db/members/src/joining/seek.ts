// Asks whoever can be reached, until one admits or refuses.
import { type AbortOptions, type Challenge, HashloomError, hasCode, messageOf, type Network } from '@hashloom/interface'
import { pause, withSignal } from '@hashloom/tasks'
import { expired } from '../invitations/judge.ts'
import { type Receipt, readReceipt } from '../invitations/request.ts'
import { makeProof } from '../proof/proof.ts'
import { ownPlaces, peerOf } from './book.ts'
import type { Context, PendingRow } from './context.ts'
import { isWelcome } from './definition.ts'
import { growingPauses } from './repeat.ts'
import { ask, type Message, tagOf } from './wire.ts'

/** How a request to join stands. */
export interface JoinStatus {
  /** The address of the database. */
  readonly address: string
  /** `waiting` is at a keeper, for an admin. `admitted` lasts while the database comes. */
  readonly state: 'waiting' | 'admitted' | 'refused'
  /** A sentence for the user. */
  readonly reason: string
  /** When a keeper received the request, by its clock, in milliseconds since 1970. */
  readonly received: number | undefined
  /** If it is refused, the code with which `join` rejects. */
  readonly code?: string | undefined
}

/** How to ask. */
export interface JoinRequestOptions extends AbortOptions {
  /** What the members are to call you. A keeper can read it. */
  readonly name?: string | undefined
  /** Addresses to dial beside those in the invitation. */
  readonly peers?: readonly string[] | undefined
  /** Hears when the request starts to wait at a keeper, and when it is admitted. */
  readonly onStatus?: ((status: JoinStatus) => void) | undefined
}

export type Asking = Omit<PendingRow, 'receipt' | 'refusal'> & { receipt?: Receipt | undefined }

const REFUSALS = ['ERR_WITHDRAWN', 'ERR_USED_UP', 'ERR_EXPIRED', 'ERR_DENIED']
/** How long a refusal waits for a better answer from a peer that is still being dialled or asked. */
const SECOND_OPINION_MS = 2000

export const isRefusal = (error: unknown): boolean => REFUSALS.some((code) => hasCode(error, code))

/** A peer's words, fit for a terminal. */
const printable = (text: unknown): string =>
  String(text)
    .replace(/[^ -~]/g, '?')
    .slice(0, 300)

export function statusOf({ address, receipt, refusal }: PendingRow): JoinStatus {
  const waits = 'the request waits at a keeper until an admin is online'
  return { address, received: receipt[1], state: refusal ? 'refused' : 'waiting', reason: waits, ...refusal }
}

export function networkOf({ host }: Context, call: string): Network {
  if (host.network?.streams) return host.network
  const lack = host.network ? 'this network has no direct streams, so it cannot keep a secret' : 'this node has none'
  throw new HashloomError('ERR_UNSUPPORTED', `${call} needs a network such as libp2pNetwork(): ${lack}`)
}

/** Asks until a peer says that this device is admitted, and resolves to that answer. */
export async function seek(
  context: Context,
  asking: Asking,
  options: JoinRequestOptions,
  signal: AbortSignal,
  wasAdmitted = false,
): Promise<Message> {
  const { host, rows } = context
  const network = networkOf(context, 'join')
  const { address, request, places } = asking
  const identity = await context.self()
  const pauses = growingPauses(250, 8000)
  const started = Date.now()
  /** The peers that are being asked, and those that have nothing to say. */
  const [busy, deaf] = [new Set<string>(), new Set<string>()]
  const waitsAt = new Set<string>()
  const problems = new Map<string, string>()
  let dialling = false
  let dialled = false
  let admitted: Message | undefined
  let refusal: { error: HashloomError; since: number } | undefined
  let failure: unknown

  async function question(challenge: Challenge): Promise<Message> {
    return {
      ask: 'join',
      proof: await makeProof(identity, address, challenge),
      request,
      receipt: asking.receipt ?? null,
      places: ownPlaces(network),
    }
  }

  async function wait(receipt: Receipt): Promise<void> {
    const row = { address, request, places, receipt, refusal: null }
    asking.receipt = receipt
    await rows.pending.update(tagOf(address), () => row)
    options.onStatus?.(statusOf(row))
  }

  async function hear(peer: string, said: Message): Promise<void> {
    waitsAt.delete(peer)
    if (await isWelcome(address, said)) admitted = said
    else if (said.answer === 'refused' && REFUSALS.includes(said.code as string)) {
      refusal ??= { error: new HashloomError(said.code as never, printable(said.reason)), since: Date.now() }
    } else if (said.answer === 'waiting') {
      if ((await readReceipt(address, said.receipt))?.application.card.publicKey !== identity.publicKey) return
      waitsAt.add(peer)
      if (!asking.receipt) await wait(said.receipt as Receipt)
    } else problems.set(peer, said.answer === 'later' ? printable(said.reason) : `${peer} does not serve it`)
  }

  async function askPeer(peer: string): Promise<void> {
    busy.add(peer)
    const said = await ask(network, peer, address, question, { signal }).catch((error) => {
      // One that the invitation names may only be starting.
      if (hasCode(error, 'ERR_UNSUPPORTED') && !places.some((place) => peerOf(place) === peer)) deaf.add(peer)
      else problems.set(peer, messageOf(error))
    })
    try {
      if (said && !signal.aborted) await hear(peer, said)
    } catch (error) {
      failure ??= error
    }
    busy.delete(peer)
    if (admitted || failure || (refusal && busy.size === 0)) pauses.wake()
  }

  async function dial(): Promise<void> {
    dialling = true
    const failures = await context.dialler!.reach(places, { signal })
    problems.set('', failures.slice(0, 3).join('; '))
    dialling = false
    if (!dialled) pauses.wake()
    dialled = true
  }

  const stopListening = network.onPeer(({ type }) => type === 'connect' && pauses.wake())
  // A relay introduces the members that are at it now, such as a tab whose peer id is not that in the text any more.
  // A database that is open does the same for itself.
  const leave = context.clubs.has(address) ? undefined : network.rendezvous?.(address)
  try {
    for (;;) {
      signal.throwIfAborted()
      if (failure) throw failure
      if (admitted) return admitted
      const quiet = dialled && busy.size === 0
      if (refusal && (quiet || Date.now() - refusal.since >= SECOND_OPINION_MS)) {
        // Anybody who knows the address can refuse. If the refusal is true, the keeper says so too once it has heard.
        if (!network.peers().some((peer) => waitsAt.has(peer))) throw refusal.error
        refusal = undefined
        await pause(SECOND_OPINION_MS / 2, signal)
      }
      if (!refusal && !asking.receipt) {
        const late = Date.now() - started >= host.patience
        const expires = request[3][1]
        const asked = network.peers().every((peer) => problems.has(peer) || deaf.has(peer))
        if (!wasAdmitted && Date.now() >= expires && ((quiet && asked) || late))
          throw new HashloomError('ERR_EXPIRED', expired(expires).reason)
        if (late) {
          const why = [...new Set(problems.values())].filter(Boolean).slice(0, 4).join('; ') || 'no peer answered'
          throw new HashloomError('ERR_UNREACHABLE', `no admin or keeper of ${address} could be reached: ${why}`)
        }
      }
      if (!refusal) {
        if (!dialling) void dial()
        for (const peer of network.peers()) if (!busy.has(peer) && !deaf.has(peer)) void askPeer(peer)
      }
      const timeout = refusal ? SECOND_OPINION_MS : asking.receipt ? undefined : started + host.patience - Date.now()
      await withSignal({ signal, timeout }, pauses.next)
    }
  } finally {
    stopListening()
    if (!context.clubs.has(address)) leave?.()
  }
}
