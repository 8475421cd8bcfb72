// Invitations in the model: requests reach any replica directly, so the seed decides who knows what when one comes.
import { deviceKeys } from '@hashloom/identity/card'
import { expect } from 'vitest'
import { membersAccess } from '../src/index.ts'
import { makeRequest, readRequest } from '../src/invitations/request.ts'
import { parseTicket } from '../src/invitations/text.ts'
import { makeProof, rememberingSelves } from '../src/proof/proof.ts'
import { forge } from './hostile.ts'

const selfOf = rememberingSelves()

/** The controller with no network behind it. `clubs` gets what a node would answer requests with, by signing key. */
export function seatedAccess(clubs, { publicKey }) {
  const seat = (club) => {
    clubs.set(publicKey, club)
    return { places: async () => [], selfOf, leave() {} }
  }
  return { ...membersAccess, open: (context) => membersAccess.open({ ...context, joining: { seat } }) }
}

export function invitationActs({ devices, clubs, pick, below, terms, count, parentsAt }) {
  const texts = []
  return {
    honest: {
      invite: async ({ db }) => void texts.push(await db.members.invite({ ...terms(), uses: 1 + below(2) })),
      inviteWithdrawn: async ({ db }) => texts.length > 0 && db.members.withdraw(pick(texts)),
      async inviteAnswered({ db, publicKey }) {
        if (texts.length === 0) return
        const ids = (await db.members.list()).map(({ id }) => id)
        const { identity } = pick(devices.filter(({ id }) => !ids.includes(id) || below(4) === 0)) ?? pick(devices)
        const request = await makeRequest(parseTicket(pick(texts.slice(-3))), (await deviceKeys(identity)).card)
        const { answer, code } = await clubs.get(publicKey).consider(await readRequest(db.address, request), Date.now())
        count(`request ${code ?? answer}`)
      },
    },
    hostile: {
      async backdatedInvitation(self) {
        const value = { role: terms().role, uses: pick([1, 0]), expires: 8e15 }
        return forge(
          self.identity,
          self.db,
          { op: 'INVITE', key: pick(devices).publicKey, value },
          await parentsAt(self),
        )
      },
    },
  }
}

/** `facts` are the entries of a world that has healed. */
export async function checkInvitations({ devices, clubs, address }, facts, count) {
  const [founder] = devices
  const keyless = async ({ db }) => (await db.members.invitations()).map(({ prefix, ...invitation }) => invitation)
  const invitations = await keyless(founder)
  for (const device of devices) expect(await keyless(device)).toEqual(invitations)

  // Nobody was admitted by an admin who had seen the invitation end.
  const admissions = facts.filter(({ value }) => value?.via)
  for (const admission of admissions) {
    const { via, role } = admission.value
    const seen = [...admission.ancestors]
    const invite = seen.find(({ op, key }) => op === 'INVITE' && key === via)
    const others = seen.filter(({ value, key }) => value?.via === via && key !== admission.key)
    const removedSince = (id, act) => seen.some((f) => f.op === 'REMOVE' && f.key === id && !act.ancestors.has(f))
    expect(role ?? invite.value.role).toBe(invite.value.role)
    if (role) expect('prefix' in admission.value).toBe('prefix' in invite.value)
    expect(seen.some(({ op, key }) => op === 'WITHDRAW' && key === via)).toBe(false)
    expect(new Set(others.map(({ key }) => key)).size).toBeLessThan(invite.value.uses)
    expect([removedSince(invite.author, invite), removedSince(admission.key, invite)]).toEqual([false, false])
    expect(others.filter((other) => removedSince(other.key, other))).toEqual([])
    count('came by an invitation')
  }
  for (const { id, uses, admitted, state } of invitations) {
    const came = new Set(admissions.filter(({ value }) => value.via === id).map(({ key }) => key))
    expect(new Set(admitted)).toEqual(came)
    if (state !== 'withdrawn') expect(state).toBe(came.size > uses ? 'overused' : came.size < uses ? 'open' : 'used up')
    count(`invitation ${state}`)
  }

  // The log is served to the devices that are listed, and to no other. A member's root key has listed itself by now.
  const members = await founder.db.members.list()
  const challenge = { prover: 'a', verifier: 'b', nonce: new Uint8Array(32) }
  for (const { identity, publicKey } of devices) {
    const listed = members.some(
      ({ devices, unconfirmed }) => devices.includes(publicKey) && !unconfirmed?.includes(publicKey),
    )
    const verdict = await clubs
      .get(founder.publicKey)
      .check(await makeProof(await selfOf(identity), address, challenge), challenge)
    expect(verdict.member).toBe(listed ? publicKey : undefined)
  }
}
