// Nothing in a log's id says that its entries are encrypted. A replica learns it from the first cipher that it is given,
// which can be replaced only while the log is empty, so a mistyped password does no lasting harm.
import { type Cipher, HashloomError } from '@hashloom/interface'
import type { State } from '../storage/state.ts'
import { createTableKey, openTableKey } from '../storage/tables.ts'
import type { TableKey } from '../views.ts'
import type { Transaction } from './transaction.ts'

/** The table key that goes with the log's whole-entry cipher. Rejects if that is not the cipher of the stored entries. */
export async function unlock(tx: Transaction): Promise<TableKey> {
  const { state, rows } = tx
  const { id, cipher } = tx.source
  const key = await openTableKey(rows, state.logKey, cipher)
  if (key !== undefined) return key
  if (cipher === undefined || state.length > 0 || state.staged > 0) throw wrongCipher(id, state, cipher)
  const created = await createTableKey(rows, cipher)
  // An index under the key that is being replaced goes with it. One under a payload key still asks for that key.
  if (state.indexKey !== '' && state.logKey === '') await tx.markPayloadKey()
  else if (state.indexKey !== '' && state.phase === '' && !tx.hasPayloadKey) tx.resetIndex('')
  state.logKey = created.id
  return created
}

export function wrongCipher(id: string, { logKey }: Readonly<State>, cipher: Cipher | undefined): HashloomError {
  const error = (message: string): HashloomError => new HashloomError('ERR_DECRYPT', message)
  if (logKey === '') return error(`the entries of ${id} are not encrypted; leave out encryption.replication`)
  if (cipher === undefined) return error(`${id} is encrypted; open it with encryption.replication`)
  const advice = 'if the earlier key was the mistake, copy what was written with it, and drop this replica'
  return error(`the key in encryption.replication is not that of ${id}; ${advice}`)
}
