// The joiner's side, from the text of an invitation to an open database.
import { deviceKeys } from '@hashloom/identity/card'
import { HashloomError, messageOf } from '@hashloom/interface'
import { onAbort, pause } from '@hashloom/tasks'
import { makeRequest, type Request, readRequest } from '../invitations/request.ts'
import { parseTicket } from '../invitations/text.ts'
import { ownRole } from '../invitations/waiting.ts'
import { type Club, until } from './club.ts'
import type { Context } from './context.ts'
import { takeDatabase } from './definition.ts'
import type { Held } from './host.ts'
import { type Asking, isRefusal, type JoinRequestOptions, networkOf, seek, statusOf } from './seek.ts'
import { checkPlaces } from './shapes.ts'
import { tagOf } from './wire.ts'

const ASK_AGAIN_MS = 4000

/** A database that this node has come into. Close `held` once it is open otherwise. */
export interface Joined {
  /** Its address. */
  readonly address: string
  /** Whether this node is its keeper. */
  readonly keeper: boolean
  /** Holds it open. */
  readonly held: Held
}

/** Whether this device's own log says that the request is met. */
async function isIn(club: Club, request: Request): Promise<boolean> {
  const application = await readRequest(club.address, request)
  if (!application || (await ownRole(club)) === undefined || (await club.isToldOut())) return false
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
    const opened = held
    // Until the log bears the answer out, since the peer may have lied, have been behind, or go away.
    const askAgain = async (): Promise<never> => {
      for (;;) {
        await pause(ASK_AGAIN_MS, signal)
        await seek(context, asking, { signal }, signal, true)
      }
    }
    await Promise.race([
      until(club, () => isIn(club, request), signal).then(() => opened.synced({ signal })),
      askAgain(),
    ])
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
