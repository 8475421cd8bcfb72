// The joiner's side: ask whoever can be reached, until one admits or refuses.
import { decodeValue, hashBlock } from '@hashloom/entry'
import { deviceKeys } from '@hashloom/identity/card'
import {
  type AbortOptions,
  type Block,
  type Challenge,
  HashloomError,
  hasCode,
  messageOf,
  type Network,
} from '@hashloom/interface'
import { onAbort, pause, untilAborted, withSignal } from '@hashloom/tasks'
import { expired } from '../invitations/judge.ts'
import { makeRequest, type Receipt, type Request, readReceipt, readRequest } from '../invitations/request.ts'
import { parseTicket } from '../invitations/text.ts'
import { ownRole } from '../invitations/waiting.ts'
import { makeProof } from '../proof/proof.ts'
import { ownPlaces, peerOf, placesOf, withPlaces } from './book.ts'
import type { Club } from './club.ts'
import { type Context, notePeers, type PendingRow } from './context.ts'
import type { Held } from './host.ts'
import { growingPauses } from './repeat.ts'
import { checkPlaces, fieldsOf, isBlocks, isPlaces } from './shapes.ts'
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

/** A database that this node has come into. Close `held` once it is open otherwise. */
export interface Joined {
  /** Its address. */
  readonly address: string
  /** Whether this node is its keeper. */
  readonly keeper: boolean
  /** Holds it open. */
  readonly held: Held
}

type Asking = Omit<PendingRow, 'receipt' | 'refusal'> & { receipt?: Receipt | undefined }

const REFUSALS = ['ERR_WITHDRAWN', 'ERR_USED_UP', 'ERR_EXPIRED', 'ERR_DENIED']
/** How long a refusal waits for a better answer from a peer that is still being dialled or asked. */
const SECOND_OPINION_MS = 2000

export const isRefusal = (error: unknown): boolean => REFUSALS.some((code) => hasCode(error, code))

/** A peer's words, fit for a terminal. */
export const printable = (text: unknown): string =>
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

/** Resolves once `test` holds, which is tried at each change of membership. */
export async function until(club: Club, test: () => Promise<boolean>, signal: AbortSignal): Promise<void> {
  for (;;) {
    let stop = (): void => {}
    const changed = new Promise<void>((resolve) => {
      stop = club.onChange(resolve)
    })
    try {
      if (await test()) return
      await untilAborted(changed, signal)
    } finally {
      stop()
    }
  }
}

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

/** Asks until a peer says that this device is admitted, and resolves to that answer. */
async function seek(
  context: Context,
  asking: Asking,
  options: JoinRequestOptions,
  signal: AbortSignal,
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
        if (Date.now() >= expires && ((quiet && asked) || late))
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
  }
}

/** An invitation that the log lacks may be newer than a removal that this device has not heard of. */
async function isIn(club: Club, request: Request, unseen = false): Promise<boolean> {
  const application = await readRequest(club.address, request)
  if (!application || (await ownRole(club)) === undefined || !(unseen || (await club.knows(application.key))))
    return false
  return (await club.judge(application, Date.now())).answer === 'admitted'
}

async function finish(context: Context, address: string, held: Held): Promise<Joined> {
  const keeper = (await ownRole(context.clubs.get(address)!)) === 'keeper'
  await context.rows.databases.update(tagOf(address), (row = { address, peers: [], keep: keeper }) => ({
    ...row,
    keep: keeper,
  }))
  await context.rows.pending.update(tagOf(address), () => undefined)
  return { address, keeper, held }
}

/** Carries a request through to an open database that has all that its peers had. */
export async function pursue(context: Context, asking: Asking, options: JoinRequestOptions): Promise<Joined> {
  const { address, request, places } = asking
  const ended = new AbortController()
  const endings = [options.signal, context.host.closing].map((each) => onAbort(each, () => ended.abort(each!.reason)))
  const { signal } = ended
  let held: Held | undefined
  try {
    const answer = await seek(context, asking, options, signal)
    held = await takeDatabase(context, address, answer, places, signal)
    options.onStatus?.({
      address,
      state: 'admitted',
      reason: 'the database is on its way',
      received: asking.receipt?.[1],
    })
    const club = context.clubs.get(address)!
    await until(club, () => isIn(club, request, true), signal)
    await held.synced({ signal })
    return await finish(context, address, held)
  } catch (error) {
    await held?.close()
    if (isRefusal(error)) {
      const refusal = { code: (error as HashloomError).code, reason: messageOf(error) }
      await context.rows.pending.update(tagOf(address), (row) =>
        row?.request[0] === request[0] ? { ...row, refusal } : row,
      )
    }
    throw error
  } finally {
    ended.abort(new HashloomError('ERR_CLOSED', 'the request has ended'))
    for (const end of endings) end()
  }
}

/** The request that the text of an invitation makes, or the database if this device is in by it already. */
export async function prepare(context: Context, text: string, options: JoinRequestOptions): Promise<Asking | Joined> {
  const { host, rows } = context
  const ticket = parseTicket(text)
  checkPlaces(options.peers)
  const { address } = ticket
  const request = await makeRequest(ticket, (await deviceKeys(await host.identity(), { name: options.name })).card)
  if ((await host.list()).includes(address)) {
    const held = await host.open(address, options)
    if (await isIn(context.clubs.get(address)!, request).catch(() => false)) return finish(context, address, held)
    await held.close()
  }
  networkOf(context, 'join')
  const pending = await rows.pending.get(tagOf(address))
  const waits = pending?.request[0] === request[0] && pending.refusal === null
  if (waits) options.onStatus?.(statusOf(pending))
  return {
    address,
    request,
    places: [...(options.peers ?? []), ...ticket.places],
    receipt: waits ? pending.receipt : undefined,
  }
}
