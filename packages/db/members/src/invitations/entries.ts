// The entries that make and withdraw invitations, and what the log says of each. docs/formats/joining.md has the layout.
import type { AccessReader, DatabaseEntry, Operation } from '@hashloom/interface'
import type { Kind } from '../extension.ts'
import { fieldsOf, isTime } from '../joining/shapes.ts'
import { headerOf } from '../keys/epoch.ts'
import { atLeast, isRole, manages, type Role } from '../roles.ts'
import { lacksRole } from '../roster/admission.ts'
import type { Enrolment, Grant } from '../roster/controls.ts'
import { type Act, sees } from '../roster/ledger.ts'
import type { Roster } from '../roster/roster.ts'
import { type Facts, ISSUER_GONE, type Standing } from './judge.ts'
import type { Application } from './request.ts'

/** What an invitation gives. */
export interface Offer {
  readonly role: Role
  /** Encrypted, in a private database. */
  readonly prefix: string | Uint8Array | null
  readonly uses: number
  readonly expires: number
}

/** An INVITE entry, as its table holds it. */
export interface InvitationRow extends Offer {
  readonly key: string
  readonly hash: string
  readonly time: number
  readonly author: string
  readonly writer: string
}

/** Key → `InvitationRow`. */
const INVITATIONS = 'invitations'
/** Key → true. */
const WITHDRAWALS = 'withdrawals'

const TAKEN_BACK = 'an admin has taken it back'

export const isInvitationKey = (key: unknown): key is string =>
  typeof key === 'string' && /^0[23][0-9a-f]{64}$/.test(key)

export const isInvitationEntry = (operation: Operation | undefined): boolean =>
  operation?.op === 'INVITE' || operation?.op === 'WITHDRAW'

function readOffer(value: unknown, isPublic: boolean): Offer | undefined {
  const { role, prefix = null, uses, expires } = fieldsOf(value)
  const hidden = prefix instanceof Uint8Array && headerOf(prefix) !== undefined
  const limits = prefix === null || (role === 'writer' && (isPublic ? typeof prefix === 'string' : hidden))
  const sound = isRole(role) && limits && Number.isSafeInteger(uses) && (uses as number) > 0 && isTime(expires)
  return sound ? ({ role, prefix, uses, expires } as Offer) : undefined
}

function against(entry: DatabaseEntry, seen: Roster, address: string, least: Role, act: string): string | true {
  const objection = lacksRole(seen, { id: entry.author, publicKey: entry.clock.id }, least)
  return objection === undefined || `${entry.author} may not ${act} ${address}: ${objection}`
}

export function invitationKinds(address: string, isPublic: boolean): Record<string, Kind> {
  return {
    INVITE: {
      admit(entry, seen) {
        const offer = readOffer(entry.operation!.value, isPublic)
        if (!offer || !isInvitationKey(entry.operation!.key)) return `entry ${entry.hash} is a malformed INVITE`
        return against(
          entry,
          seen,
          address,
          manages('admin', offer.role) ? 'admin' : 'owner',
          'make this invitation to',
        )
      },
      async record({ operation, hash, author, clock }, state) {
        const key = operation!.key as string
        const table = state.table<InvitationRow>(INVITATIONS)
        const other = await table.get(key)
        // Of several with one key the first stands, in whatever order they arrive.
        if (other && (other.time === clock.time ? other.hash < hash : other.time < clock.time)) return
        await table.set(key, {
          ...readOffer(operation!.value, isPublic)!,
          key,
          hash,
          time: clock.time,
          author,
          writer: clock.id,
        })
      },
    },
    // It holds even if its author is removed later: an invitation that comes back to life would be the worse surprise.
    WITHDRAW: {
      admit(entry, seen) {
        if (!isInvitationKey(entry.operation!.key)) return `entry ${entry.hash} is a malformed WITHDRAW`
        return against(entry, seen, address, 'admin', 'withdraw an invitation to')
      },
      record: ({ operation }, state) => state.table<true>(WITHDRAWALS).set(operation!.key as string, true),
    },
  }
}

export function invitationRow(state: AccessReader, key: string): Promise<InvitationRow | undefined> {
  return state.table<InvitationRow>(INVITATIONS).get(key)
}

async function isWithdrawn(state: AccessReader, key: string): Promise<boolean> {
  return (await state.table(WITHDRAWALS).get(key)) === true
}

/** Oldest first. */
export async function invitationRows(state: AccessReader): Promise<InvitationRow[]> {
  const rows: InvitationRow[] = []
  for await (const { value } of state.table<InvitationRow>(INVITATIONS).range()) rows.push(value)
  return rows.sort((a, b) => a.time - b.time || (a.hash < b.hash ? -1 : 1))
}

type Admission = Act<Grant | Enrolment>

/** The acts that have answered each invitation, whether or not they still count. */
export function admissionsIn(roster: Roster): Map<string, Admission[]> {
  const byKey = new Map<string, Admission[]>()
  for (const act of roster.ledger.acts) {
    const via = 'via' in act.control && roster.has(act) ? act.control.via : null
    if (via !== null && !byKey.get(via)?.push(act as Admission)) byKey.set(via, [act as Admission])
  }
  return byKey
}

/** Whether the invitation was made after all these acts. */
async function follows({ hash }: InvitationRow, acts: readonly Act[], { log }: AccessReader): Promise<boolean> {
  for (const act of acts) {
    let seen = act.number === 0
    for (const copy of act.hashes) seen ||= await log.isAncestor(copy, hash)
    if (!seen) return false
  }
  return true
}

/** A removal withdraws whether or not it goes on counting, for the same reason as above. */
export async function standingOf(
  row: InvitationRow,
  state: AccessReader,
  roster: Roster,
  admissions: readonly Admission[] = admissionsIn(roster).get(row.key) ?? [],
): Promise<Standing> {
  const { key, uses, expires, role, author, writer } = row
  async function withdrawal(): Promise<string | undefined> {
    if (await isWithdrawn(state, key)) return TAKEN_BACK
    const { grants, removals } = roster.history(author)
    const demotions =
      roster.person(author)?.role === 'owner' ? [] : grants.filter(({ control }) => !manages(control.role, role))
    if (!manages(roster.roleOf(author, writer), role) || !(await follows(row, [...removals, ...demotions], state))) {
      return ISSUER_GONE
    }
    const isUndone = (act: Admission): boolean => {
      const theirs = roster.history(act.control.id)
      const drops = theirs.drops.filter(({ control }) => control.publicKey === act.control.device?.publicKey)
      return [...theirs.removals, ...drops].some((removal) => !sees(act, removal))
    }
    return admissions.some(isUndone) ? 'somebody who came in by it was removed' : undefined
  }
  const admitted = [
    ...new Set(admissions.toSorted((a, b) => (a.order < b.order ? -1 : 1)).map(({ control }) => control.id)),
  ]
  return { uses, expires, admitted, withdrawn: await withdrawal() }
}

/** The invitations that have admitted more people than they were for, none of whom is removed yet. */
export async function overusedIn(state: AccessReader, roster: Roster): Promise<(Standing & { key: string })[]> {
  const found: (Standing & { key: string })[] = []
  for (const [key, admissions] of admissionsIn(roster)) {
    const row = admissions.length > 1 ? await invitationRow(state, key) : undefined
    const standing = row && admissions.length > row.uses && (await standingOf(row, state, roster, admissions))
    if (standing && standing.admitted.length > row.uses && !standing.withdrawn) found.push({ ...standing, key })
  }
  return found
}

async function applicantOf(
  { card }: Application,
  row: InvitationRow | undefined,
  state: AccessReader,
  roster: Roster,
): Promise<Facts['applicant']> {
  const { id, publicKey } = card
  const person = roster.person(id)
  const { grants, removals, drops } = roster.history(id)
  const listed = roster.seat(id, publicKey) ? roster.roleOf(id, publicKey) !== undefined : card.holdsRoot
  if (person && !person.unconfirmed && listed) {
    // Only an invitation that is newer than their role raises it, so that an old one does not undo a demotion.
    const raises = row !== undefined && !atLeast(person.role, row.role) && (await follows(row, grants, state))
    return raises ? 'new' : 'admitted'
  }
  if (drops.some(({ control }) => control.publicKey === publicKey) && !card.holdsRoot) return 'removed device'
  if (row === undefined) return 'new'
  if (!(await follows(row, person?.unconfirmed ? [...removals, ...grants] : removals, state))) return 'removed'
  if (person === undefined) return 'new'
  if (person.role === row.role) return row.prefix === null ? 'new' : 'outranks'
  return atLeast(row.role, person.role) && (await follows(row, grants, state)) ? 'new' : 'outranks'
}

/** What the log says about a request, and the invitation that it names. */
export async function factsOf(
  application: Application,
  state: AccessReader,
  roster: Roster,
): Promise<{ facts: Facts; row: InvitationRow | undefined }> {
  const { key, issuer, expires } = application
  const row = await invitationRow(state, key)
  const holders = row
    ? []
    : [...roster.ledger.changes.keys()].filter((id) =>
        roster.history(id).enrolments.some(({ control }) => control.device.publicKey === issuer),
      )
  const vouches = holders.some((id) => atLeast(roster.roleOf(id, issuer), 'admin'))
  // A member who is no admin here may be one by entries that have yet to come.
  const gone = holders.length > 0 && holders.every((id) => roster.seat(id, issuer) === undefined)
  const early: Standing = { uses: 1, expires, admitted: [], withdrawn: TAKEN_BACK }
  const facts: Facts = {
    applicant: await applicantOf(application, row, state, roster),
    invitation: row ? await standingOf(row, state, roster) : (await isWithdrawn(state, key)) ? early : undefined,
    issuer: vouches ? 'admin' : gone ? 'no admin' : 'unknown',
    expires,
  }
  return { facts, row }
}
