import type { Roster } from '../roster/roster.ts'
import type { Proved } from './proof.ts'

/** Whether a device may have the log: it is a member's, or it holds a member's root key and can add itself. */
export async function passOf(roster: Roster, { id, publicKey, card }: Proved): Promise<boolean> {
  if (roster.seat(id, publicKey)) return roster.roleOf(id, publicKey) !== undefined
  const person = roster.person(id)
  if (person === undefined || person.unconfirmed || roster.isDropped(id, publicKey)) return false
  return (await card())?.holdsRoot === true
}
