import { type Cipher, type Encryption, HashloomError, type StoreType } from '@hashloom/interface'
import type { Engine } from './engine.ts'
import { decryptOperation, Lens } from './indexing/lens.ts'
import { startReindex } from './maintenance.ts'
import type { State } from './storage/state.ts'
import { createSeal, NO_SEAL, openSeal, type Seal } from './storage/tables.ts'
import type { Transaction } from './transaction.ts'
import type { Schema } from './validation.ts'

// Nothing in a manifest says that a database is encrypted. A replica learns it from the first key that it is given,
// and a key can be replaced only as long as nothing has been read with it, so a mistyped one does no lasting harm.

/** The seal that goes with the whole-entry cipher. */
export async function unlockLog(tx: Transaction, address: string, cipher: Cipher | undefined): Promise<Seal> {
  const { state, rows } = tx
  const seal = await openSeal(rows, state.logKey, cipher)
  if (seal !== undefined) return seal
  if (cipher === undefined || state.length > 0 || state.staged > 0) throw logKeyError(address, state, cipher)
  const created = await createSeal(rows, cipher)
  state.logKey = created.id
  if (state.indexKey !== '' && state.phase === '') startReindex(tx, '')
  return created
}

export function logKeyError(address: string, state: Readonly<State>, cipher: Cipher | undefined): HashloomError {
  if (state.logKey === '')
    return decryptError(`the entries of ${address} are not encrypted; leave out encryption.replication`)
  if (cipher === undefined) return decryptError(`${address} is encrypted; open it with encryption.replication`)
  return decryptError(`the key in encryption.replication is not that of ${address}`)
}

/** Without the payload key the lens does not fit the index, and the database can only verify, serve and grant. */
export async function unlockIndex(
  engine: Engine,
  type: StoreType,
  { data, replication }: Encryption,
  schema: Schema | undefined,
): Promise<Lens> {
  const cipher = data ?? replication
  const seal = await engine.transact(async (tx) => {
    const { state, rows } = tx
    const fitting = await openSeal(rows, state.indexKey, cipher)
    if (fitting !== undefined) return fitting
    if (cipher !== undefined && (await mayReplaceKey(tx, data))) {
      const created = await createSeal(rows, cipher)
      startReindex(tx, created.id)
      return created
    }
    if (data === undefined) return NO_SEAL
    if (state.sample !== '' || state.decrypted > 0) throw payloadKeyError(engine.address, data)
    throw decryptError(`the payloads of ${engine.address} are not encrypted; leave out encryption.data`)
  })
  return new Lens(type, seal, data, engine.guard, schema)
}

async function mayReplaceKey({ state, graph }: Transaction, data: Cipher | undefined): Promise<boolean> {
  if (data === undefined) return state.indexKey === ''
  if (state.sample === '') return state.readable === 0
  return state.decrypted === 0 && (await decryptOperation(await graph.load(state.sample), data)) !== undefined
}

/** Throws unless `lens` can read the index, which must be up to date. `plain` says that no payload is meant to be read with a key. */
export function checkReadable(address: string, state: Readonly<State>, lens: Lens, plain: boolean): void {
  const blind = state.sample !== '' && state.readable === 0 && !plain
  if (blind || state.indexKey !== lens.seal.id) throw payloadKeyError(address, lens.cipher)
}

function payloadKeyError(address: string, cipher: Cipher | undefined): HashloomError {
  if (cipher === undefined) return decryptError(`${address} is encrypted; open it with encryption.data`)
  return decryptError(`the key in encryption.data is not that of ${address}`)
}

function decryptError(message: string): HashloomError {
  return new HashloomError('ERR_DECRYPT', message)
}
