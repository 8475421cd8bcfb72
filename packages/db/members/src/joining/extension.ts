// What one open database does for invitations and devices: its entries, its guard, and its seat in the node's joining.
import {
  type AccessReader,
  type AccessSession,
  HashloomError,
  hasCode,
  type ReplicationHooks,
} from '@hashloom/interface'
import type { Core } from '../core.ts'
import type { Addition } from '../extension.ts'
import { factsOf, invitationKinds, invitationRow, isInvitationEntry, overusedIn } from '../invitations/entries.ts'
import { inviting, prefixOf } from '../invitations/inviting.ts'
import { type Judgement, judge } from '../invitations/judge.ts'
import type { Application } from '../invitations/request.ts'
import { managing } from '../managing.ts'
import { createGuard } from '../proof/guard.ts'
import { rememberingSelves } from '../proof/proof.ts'
import { Notices } from '../proof/removal.ts'
import { manages } from '../roles.ts'
import { isControl } from '../roster/controls.ts'
import type { Club } from './club.ts'
import { coalesce } from './repeat.ts'
import type { Seating } from './seat.ts'

export function joiningExtension(core: Core): Addition {
  const { address, isPublic } = core
  const { joining } = core.context as { joining?: Seating }
  const sessions: AccessSession[] = []
  const listeners = new Set<() => void>()
  const overused = new Set<string>()

  /** The oldest, since a handle that joining has opened for a moment is the first to close. */
  function session(): AccessSession {
    const found = sessions.find(({ passive }) => !passive) ?? sessions[0]
    if (found) return found
    throw new HashloomError('ERR_CLOSED', `${address} is closed`)
  }

  async function weigh(application: Application, time: number, state: AccessReader): Promise<Judgement> {
    return judge((await factsOf(application, state, await core.roster(state))).facts, time)
  }

  const club: Club = {
    address,
    identity: async () => session().identity(),
    roster: async () => core.roster(await session().state()),
    async definition() {
      const hashes = [address.slice(address.lastIndexOf('/') + 1), core.context.hash]
      return (await Promise.all(hashes.map((hash) => session().log.block(hash)))).filter((block) => block !== undefined)
    },
    check: (proof, challenge) => guard.check(proof, challenge),
    isToldOut: async () => notices.isOut(await club.identity(), club.roster),
    judge: async (application, time) => weigh(application, time, await session().state()),
    async consider(application, time) {
      let judgement = await club.judge(application, time)
      if (judgement.answer !== 'open') return judgement
      // Judged again inside the commit, so that two requests at once cannot share the last use.
      await session().write(async function* (state, identity) {
        judgement = await weigh(application, time, state)
        if (judgement.answer !== 'open') return
        const row = (await invitationRow(state, application.key))!
        const prefix = await prefixOf(core, row)
        const role = (await core.roster(state)).roleOf(identity.id, identity.publicKey)
        if (prefix === undefined || !manages(role, row.role)) return
        yield* core.admit(state, identity, application.card, {
          role: row.role,
          prefix: prefix || undefined,
          via: row.key,
        })
        judgement = { answer: 'admitted' }
      })
      return judgement
    },
    async enrol(card) {
      await session().write(async function* (state, identity) {
        yield* core.recover(state, identity)
        yield* core.enrol(state, identity, card)
      })
    },
    removeDevice: async (publicKey) => managing(core, session()).removeDevice(publicKey),
    onChange(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
    report(error) {
      // Without its passphrase a node cannot sign, and still reads.
      if (!hasCode(error, 'ERR_CLOSED') && !hasCode(error, 'ERR_DECRYPT'))
        sessions[0]?.log.emit('error', error as Error)
    },
  }
  const seat = joining?.seat(club)
  const notices = new Notices(core, seat?.notice)
  const guard = createGuard(core, session, notices, seat?.selfOf ?? rememberingSelves())

  const reportOveruse = coalesce(async () => {
    const state = await session().state()
    for (const { key, uses, admitted } of await overusedIn(state, await core.roster(state))) {
      if (overused.has(key + admitted.length)) continue
      overused.add(key + admitted.length)
      const what = `the invitation ${key} to ${address} was for ${uses}, and admins who were apart have admitted`
      club.report(new HashloomError('ERR_OVERUSED', `${what} ${admitted.join(', ')}; each stays until removed`))
    }
  })

  const replication: ReplicationHooks = {
    ...(isPublic ? {} : { guard }),
    start(peers) {
      guard.peers = peers
      const stop = seat?.start(peers)
      return () => {
        guard.peers = undefined
        stop?.()
      }
    },
  }

  return {
    kinds: invitationKinds(address, isPublic),
    controller: { replication },
    async canWrite({ author: id, clock }, state) {
      const out = await notices.isOut({ id, publicKey: clock.id }, () => core.roster(state))
      return !out || `${id} may not write to ${address}: a peer has shown that this device was removed`
    },
    attach(own) {
      sessions.push(own)
      const unlisten = own.log.onChange(({ source, entries }) => {
        if (own !== session() || !entries.some(({ operation }) => isControl(operation) || isInvitationEntry(operation)))
          return
        for (const listener of [...listeners]) listener()
        const admitted = entries.some(
          ({ operation }) => isControl(operation) && (operation?.value as { via?: unknown } | null)?.via,
        )
        if (admitted && source !== 'write') reportOveruse().catch(club.report)
      })
      const { voided } = managing(core, own)
      return {
        members: {
          ...inviting(core, own, seat),
          voided: async (...given: Parameters<typeof voided>) => [
            ...(await voided(...given)),
            ...(await notices.lost(own)),
          ],
        },
        close() {
          unlisten()
          sessions.splice(sessions.indexOf(own), 1)
        },
      }
    },
    close: () => seat?.leave(),
  }
}
