// Requests that wait at a keeper for an admin.
import { hasCode } from '@hashloom/interface'
import type { Club } from '../joining/club.ts'
import type { Context } from '../joining/context.ts'
import { type Message, tagOf } from '../joining/wire.ts'
import type { Role } from '../roles.ts'
import { type Application, makeReceipt, type Receipt, readReceipt } from './request.ts'

/** For each database. One invitation has a tenth of it, so that whoever holds one cannot crowd out the others. */
const MAX_WAITING = 2000

/** The role of a device that is known only by its key. */
export async function roleOfDevice(club: Club, publicKey: string | undefined): Promise<Role | undefined> {
  const roster = await club.roster()
  const roles = publicKey === undefined ? [] : roster.members().map(({ id }) => roster.roleOf(id, publicKey))
  return roles.find((role) => role !== undefined)
}

export async function ownRole(club: Club): Promise<Role | undefined> {
  const { id, publicKey } = await club.identity()
  return (await club.roster()).roleOf(id, publicKey)
}

/** A request and when it came, if a keeper of this database has signed that. */
export async function received(
  club: Club,
  receipt: unknown,
): Promise<{ application: Application; time: number } | undefined> {
  const read = await readReceipt(club.address, receipt)
  return read && (await roleOfDevice(club, read.keeper)) === 'keeper' ? read : undefined
}

/** The requests that wait here, oldest first. Those that are settled are forgotten: the log tells their askers how. */
export async function waitingAt({ rows }: Context, club: Club): Promise<Receipt[]> {
  const tag = tagOf(club.address)
  const waiting: Receipt[] = []
  for (const receipt of await rows.waiting.list(`${tag}/`)) {
    const { application, time } = (await readReceipt(club.address, receipt))!
    const { answer } = await club.judge(application, time)
    if (answer === 'open' || answer === 'unseen') waiting.push(receipt)
    else await rows.waiting.update(`${tag}/${application.card.publicKey}`, () => undefined)
  }
  return waiting.sort((a, b) => a[1] - b[1])
}

/**
 * Answers a device's request: admits it, refuses it, or as a keeper lets it wait. `shown` is a receipt that it got
 * earlier. `announce` hears of a request that starts to wait.
 */
export async function answerRequest(
  context: Context,
  club: Club,
  application: Application,
  shown: unknown,
  announce: (receipt: Receipt) => void,
): Promise<Message> {
  const { waiting } = context.rows
  const tag = tagOf(club.address)
  const row = `${tag}/${application.card.publicKey}`
  const stored = await waiting.get(row)
  let earlier: { receipt: Receipt; time: number } | undefined
  for (const receipt of [stored, shown]) {
    const read = await received(club, receipt)
    const same =
      read?.application.key === application.key && read.application.card.publicKey === application.card.publicKey
    if (same) earlier ??= { receipt: receipt as Receipt, time: read.time }
  }
  const time = earlier?.time ?? Date.now()
  const judgement = await club.consider(application, time)
  if (judgement.answer !== 'open' && judgement.answer !== 'unseen') {
    if (stored?.[0][0] === application.key) await waiting.update(row, () => undefined)
    return { ...judgement }
  }
  if ((await ownRole(club)) !== 'keeper') return { answer: 'later', reason: 'a member answered who cannot admit you' }

  if (stored === undefined) {
    const full = (all: Receipt[]): boolean =>
      all.length >= MAX_WAITING || all.filter(([[key]]) => key === application.key).length >= MAX_WAITING / 10
    if (full(await waiting.list(`${tag}/`)) && full(await waitingAt(context, club))) {
      return { answer: 'later', reason: 'too many requests wait at the keeper' }
    }
  }
  const receipt =
    earlier?.receipt ?? (await makeReceipt(await club.identity(), club.address, application.request, time))
  if (await waiting.update(row, () => receipt)) announce(receipt)
  return { answer: 'waiting', receipt }
}

/** Admits what a keeper has passed on. Resolves to whether a request is left that a later entry may settle. */
export async function admitReceived(club: Club, receipts: readonly unknown[]): Promise<boolean> {
  let left = false
  for (const receipt of receipts) {
    const read = await received(club, receipt)
    const judgement =
      read &&
      (await club.consider(read.application, read.time).catch((error) => {
        // One card that cannot be admitted must not hold up those behind it.
        if (hasCode(error, 'ERR_CLOSED')) throw error
        club.report(error)
      }))
    left ||= judgement?.answer !== 'admitted' && judgement?.answer !== 'refused'
  }
  return left
}
