// Whether an entry may join the log. It may if its author had the right by all that the entry descends from, so the
// answer is the same everywhere and for good, and takes no key.
import { headerOf } from '../keys/epoch.ts'
import { aRole, atLeast, manages, type Role } from '../roles.ts'
import type { Control, Drop, Enrolment, Grant, Handover } from './controls.ts'
import type { Roster } from './roster.ts'

/** The device that has written an entry. */
export interface Author {
  readonly id: string
  readonly publicKey: string
}

/** Each function gives undefined, or else what stands against the entry. */
type Objection = string | undefined

/** Against a device that would act as `least`. */
export function lacksRole(roster: Roster, { id, publicKey }: Author, least: Role): Objection {
  const role = roster.roleOf(id, publicKey)
  if (role !== undefined) {
    if (atLeast(role, least)) return undefined
    if (roster.person(id)!.role === 'owner')
      return 'that takes the device with their root key, and this is a linked one'
    return `they are ${aRole(role)}, and that takes ${aRole(least)}`
  }
  if (roster.seat(id, publicKey)) return 'a removal of them has stopped counting, and an admin has yet to confirm them'
  if (roster.person(id)) {
    if (roster.isDropped(id, publicKey)) return `their device ${publicKey} was removed`
    return `their device ${publicKey} is not listed; another of theirs, or an admin, can add it with members.add(card)`
  }
  if (roster.history(id).grants.length > 0) return 'they are no longer a member'
  return 'they are not a member, as far as this replica knows; an admin can add them with members.add(card)'
}

/** Against an entry of the store type. */
export function againstWrite(roster: Roster, author: Author, ciphertext: unknown, isPublic: boolean): Objection {
  return lacksRole(roster, author, 'writer') ?? againstContent(roster, ciphertext, isPublic)
}

export function againstControl(roster: Roster, author: Author, control: Control, isPublic: boolean): Objection {
  switch (control.op) {
    case 'GRANT':
      return againstGrant(roster, author, control, isPublic)
    case 'DEVICE':
      return againstEnrolment(roster, author, control)
    case 'REMOVE':
      return absent(roster, control.id) ?? outranked(roster, author, control.id)
    case 'DROP':
      return againstDrop(roster, author, control)
    default:
      if (isPublic) return 'a public database has no keys'
      return lacksRole(roster, author, 'reader') ?? (control.op === 'ASK' ? undefined : againstKeys(roster, control))
  }
}

function againstContent(roster: Roster, content: unknown, isPublic: boolean): Objection {
  if (!(content instanceof Uint8Array)) return isPublic ? undefined : 'it is not encrypted'
  if (isPublic) return 'it is encrypted, and the database is public'
  const epoch = headerOf(content)?.epoch
  return epoch !== undefined && hasEpoch(roster, epoch) ? undefined : 'it names no epoch among its ancestors'
}

function againstGrant(roster: Roster, author: Author, grant: Grant, isPublic: boolean): Objection {
  const { id, role, device, prefix } = grant
  return (
    lacksRole(roster, author, manages('admin', role) ? 'admin' : 'owner') ??
    (device ? dropped(roster, id, device.publicKey) : absent(roster, id)) ??
    outranked(roster, author, id) ??
    (prefix === null ? undefined : againstContent(roster, prefix, isPublic))
  )
}

function againstEnrolment(roster: Roster, author: Author, { id, device }: Enrolment): Objection {
  // That is how somebody who has lost every device comes back.
  const recovers = author.id === id && author.publicKey === device.publicKey && device.holdsRoot
  return (
    absent(roster, id) ??
    dropped(roster, id, device.publicKey) ??
    (recovers ? undefined : lacksRole(roster, author, author.id === id ? 'keeper' : 'admin'))
  )
}

function againstDrop(roster: Roster, author: Author, { id, publicKey }: Drop): Objection {
  const seat = roster.seat(id, publicKey)
  if (seat === undefined) return `${publicKey} is no device of a member`
  if (seat.device.holdsRoot) {
    const remedy = seat.role === 'owner' ? 'copy the database to a new one' : 'remove the member'
    return `${publicKey} holds a root key, which can make new devices, so it cannot be removed alone: ${remedy}`
  }
  if (author.id !== id) return lacksRole(roster, author, manages('admin', seat.role) ? 'admin' : 'owner')
  if (roster.seat(id, author.publicKey)?.device.holdsRoot) return undefined
  return lacksRole(roster, author, 'keeper') ?? 'that takes the device with their root key, and this is a linked one'
}

function againstKeys(roster: Roster, { op, epoch, earlier }: Handover): Objection {
  const named = op === 'KEYS' ? [epoch] : earlier.map(([id]) => id)
  if (op === 'EPOCH' && hasEpoch(roster, epoch)) return 'that epoch has begun already'
  return named.every((id) => hasEpoch(roster, id)) ? undefined : 'it names an epoch that is not among its ancestors'
}

function absent(roster: Roster, id: string): Objection {
  return roster.person(id) ? undefined : `${id} is not a member`
}

function dropped(roster: Roster, id: string, publicKey: string): Objection {
  return roster.isDropped(id, publicKey) ? `the device ${publicKey} was removed for good; link it anew` : undefined
}

/** Against changing the role of `id`, or removing them. */
function outranked(roster: Roster, author: Author, id: string): Objection {
  const role = roster.person(id)?.role ?? 'keeper'
  if (role === 'owner') return `${id} is an owner, and an owner stays one`
  return lacksRole(roster, author, manages('admin', role) ? 'admin' : 'owner')
}

function hasEpoch(roster: Roster, epoch: string): boolean {
  return roster.ledger.handovers.get(epoch)?.some(roster.has) === true
}
