import { decodeValue } from '@hashloom/entry'
import { HashloomError } from '@hashloom/interface'
import { keyOf, parseTicket } from '../invitations/text.ts'
import { readSettings } from '../settings.ts'
import { isWelcome } from './definition.ts'

/** The `id` under which `members.invitations` lists the invitation with this text. */
export function invitationId(text: string): Promise<string> {
  return keyOf(parseTicket(text).secret)
}

/** The database that an invitation is to. */
export function invitationAddress(text: string): string {
  return parseTicket(text).address
}

/**
 * Which database an invitation is to, and who made that, before joining. `definition` is its manifest and settings. Both
 * may come from anybody: unless they fit together, it rejects.
 */
export async function describeInvitation(
  text: unknown,
  definition: unknown,
): Promise<{ address: string; owner: string }> {
  const { address } = parseTicket(text as string)
  if (!(await isWelcome(address, { answer: 'admitted', blocks: definition }))) {
    throw new HashloomError('ERR_INVALID', `the blocks do not define ${address}`)
  }
  const { founder } = await readSettings(decodeValue((definition as Uint8Array[])[1]!), address)
  return { address, owner: founder.id }
}
