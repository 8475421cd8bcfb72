import type { Inviting } from './invitations/inviting.ts'
import type { Membership } from './managing.ts'
import type { WithSeals } from './seals/handle.ts'

/** `db.members`. */
export interface Members extends Membership, Inviting {}

/** What the handle of a database with members has beside the methods of its store type. */
export interface WithMembers extends WithSeals {
  /** Who belongs to the database, and the means to change that. */
  readonly members: Members
}
