import type { Datastore } from '@hashloom/interface'
import { parseTicket } from '../invitations/text.ts'
import { Local } from '../seals/local.ts'
import { readOpenOptions } from '../seals/options.ts'

/** Stores the option `history` before joining by this invitation, so that it holds from the first entry on. */
export async function chooseHistory(datastore: Datastore, invitation: string, options: object): Promise<void> {
  const { keepsHistory } = readOpenOptions({ ...options })
  if (keepsHistory !== undefined) await new Local(datastore, parseTicket(invitation).address).keepHistory(keepsHistory)
}
