import { HashloomError } from '@hashloom/interface'

export { type Access, type Grant, type GrantOptions, shippedAccess } from '@hashloom/grants'

export function isName(text: unknown): text is string {
  return typeof text === 'string' && text !== ''
}

export function checkGrantee(capability: string, id: string): void {
  if (isName(capability) && isName(id)) return
  throw new HashloomError('ERR_INVALID', "expected a capability such as 'write', and an id such as node.identity.id")
}

/** The list of ids in a field of a block that anybody may have made. */
export function idsIn(block: unknown, field: string, address: string): string[] {
  const ids = (block as Record<string, unknown> | null)?.[field]
  if (Array.isArray(ids) && ids.every((id) => typeof id === 'string')) return ids
  throw new HashloomError('ERR_CORRUPT', `the access list of ${address} has no list of ids under "${field}"`)
}

export function notHeld(capability: string, id: string, address: string): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `${id} has no ${capability} grant to revoke in ${address}`)
}
