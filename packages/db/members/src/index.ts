/**
 * The access controller of private databases: members with roles and devices, and keys that change when one is removed.
 * A node loads it for `{ access: 'members' }`. Without a node, hand it to `createDatabases` of `@hashloom/database`.
 *
 * @example
 * ```js
 * import { createNode } from '@hashloom/node'
 * import { membersAccess } from '@hashloom/members'
 *
 * const [ann, ben] = [await createNode(), await createNode()]
 * const team = await ann.keyvalue('team', { access: membersAccess })
 * await team.members.add(await ben.identity.card(), { role: 'reader' })
 * console.log((await team.members.list()).map(({ role }) => role).join()) // => owner,reader
 * await Promise.all([ann.close(), ben.close()])
 * ```
 *
 * @module
 */

export type { Members, WithMembers } from './api.ts'
export { membersAccess } from './controller.ts'
export type { Invitation, InviteOptions, Inviting } from './invitations/inviting.ts'
export type { AddOptions, Member, Membership, RoleOptions } from './managing.ts'
export type { Role } from './roles.ts'
export type { ArchivedEntry } from './seals/archive.ts'
export type { WithSeals } from './seals/handle.ts'
export type { CompactionStatus } from './seals/status.ts'
