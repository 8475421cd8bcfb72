/** What a member may do. Each role may do all that those before it may. */
export type Role = 'keeper' | 'reader' | 'writer' | 'admin' | 'owner'

export const ROLES: readonly Role[] = ['keeper', 'reader', 'writer', 'admin', 'owner']

export function isRole(value: unknown): value is Role {
  return ROLES.includes(value as Role)
}

export function atLeast(role: Role | undefined, least: Role): boolean {
  return role !== undefined && ROLES.indexOf(role) >= ROLES.indexOf(least)
}

/** Whether a device that acts as `role` may give `other` to somebody, or take it from them. */
export function manages(role: Role | undefined, other: Role): boolean {
  return atLeast(role, atLeast(other, 'admin') ? 'owner' : 'admin')
}

/** The role with its article, for a message. */
export function aRole(role: Role): string {
  return `${atLeast(role, 'admin') ? 'an' : 'a'} ${role}`
}
