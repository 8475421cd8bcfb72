import { type AbortOptions, type Cipher, type Encryption, HashloomError, type StoreType } from '@hashloom/interface'
import type { Engine } from './engine.ts'
import { Lens } from './indexing/lens.ts'
import { decryptsUnread } from './indexing/unread.ts'
import { startReindex } from './maintenance.ts'
import { ROW } from './storage/layout.ts'
import type { State } from './storage/state.ts'
import { createSeal, NO_SEAL, openSeal, type Seal } from './storage/tables.ts'
import type { Transaction } from './transaction.ts'
import type { Schema } from './validation.ts'

// Nothing in a manifest says that a database is encrypted. A replica learns it from the first key that it is given.
// That one may be mistyped, so another takes its place while there is no entry to try it on, or if it decrypts one.

/** Starts the id of an index key that only `encryption.data` may open, though `encryption.replication` could. */
const PAYLOAD_MARK = 'p'

/** The seal that goes with the whole-entry cipher. */
export async function unlockLog(tx: Transaction, address: string, cipher: Cipher | undefined): Promise<Seal> {
  const { state, rows } = tx
  const seal = await openSeal(rows, state.logKey, cipher)
  if (seal !== undefined) return seal
  if (cipher === undefined || state.length > 0 || state.staged > 0) throw logKeyError(address, state, cipher)
  const created = await createSeal(rows, cipher)
  // An index under the key that is being replaced goes with it. One under a payload key still asks for that key.
  if (state.indexKey !== '' && state.logKey === '') await markPayloadKey(tx)
  else if (state.indexKey !== '' && state.phase === '' && !hasPayloadKey(state)) startReindex(tx, '')
  state.logKey = created.id
  return created
}

export function logKeyError(address: string, state: Readonly<State>, cipher: Cipher | undefined): HashloomError {
  if (state.logKey === '')
    return decryptError(`the entries of ${address} are not encrypted; leave out encryption.replication`)
  if (cipher === undefined) return decryptError(`${address} is encrypted; open it with encryption.replication`)
  const advice = 'if the earlier key was the mistake, copy what was written with it, and drop this replica'
  return decryptError(`the key in encryption.replication is not that of ${address}; ${advice}`)
}

/** Without the payload key the lens does not fit the index, and the database can only verify, serve and grant. */
export async function unlockIndex(
  engine: Engine,
  type: StoreType,
  encryption: Encryption,
  schema: Schema | undefined,
  options: AbortOptions,
): Promise<Lens> {
  const { data } = encryption
  let seal = await engine.transact((tx) => indexSeal(tx, engine.address, encryption, false))
  // Outside a commit, so that a wrong key holds up no write.
  if (seal === undefined && (await decryptsUnread(engine, data!, options))) {
    seal = await engine.transact((tx) => indexSeal(tx, engine.address, encryption, true))
  }
  const advice = '; if all that is here was written under a mistyped one, first sync without a key'
  if (seal === undefined) throw payloadKeyError(engine.address, data, advice)
  return new Lens(type, seal, data, engine.guard, schema)
}

/** Undefined if the payload key is not that of the index, and has yet to be `proven` on an entry. */
async function indexSeal(
  tx: Transaction,
  address: string,
  { data, replication }: Encryption,
  proven: boolean,
): Promise<Seal | undefined> {
  const { state, rows } = tx
  const cipher = data ?? replication
  const fitting = await openSeal(rows, state.indexKey, cipher)
  if (data === undefined) {
    if (fitting !== undefined && !hasPayloadKey(state)) return fitting
    if (cipher === undefined || state.indexKey !== '') return NO_SEAL
  } else if (fitting !== undefined) {
    // With one password for both, a handle that has only the whole-entry key would fit too, and write clear payloads.
    if (hasPayloadKey(state) || (await openSeal(rows, state.indexKey, replication)) === undefined) return fitting
    await markPayloadKey(tx)
    return { ...fitting, id: state.indexKey }
  } else if (state.sample !== '') {
    if (!proven) return undefined
  } else if (state.readable > 0) {
    throw decryptError(`the payloads of ${address} are not encrypted; leave out encryption.data`)
  }
  const created = await createSeal(rows, cipher!)
  startReindex(tx, created.id)
  if (data !== undefined) await markPayloadKey(tx)
  return { ...created, id: state.indexKey }
}

function hasPayloadKey({ indexKey, decrypted }: Readonly<State>): boolean {
  return decrypted > 0 || indexKey.startsWith(PAYLOAD_MARK)
}

/** Gives the index's secret a new id, and leaves the index as it is. Handles that hold the old id no longer fit. */
async function markPayloadKey({ state, rows }: Transaction): Promise<void> {
  if (state.indexKey.startsWith(PAYLOAD_MARK)) return
  rows.set(ROW.secret + PAYLOAD_MARK + state.indexKey, await rows.get(ROW.secret + state.indexKey))
  rows.set(ROW.secret + state.indexKey, undefined)
  state.indexKey = PAYLOAD_MARK + state.indexKey
}

/** Throws unless `lens` can read the index, which must be up to date. `plain` says that no payload is meant to be read with a key. */
export function checkReadable(address: string, state: Readonly<State>, lens: Lens, plain: boolean): void {
  const blind = state.sample !== '' && state.readable === 0 && !plain
  if (blind || state.indexKey !== lens.seal.id) throw payloadKeyError(address, lens.cipher)
}

function payloadKeyError(address: string, cipher: Cipher | undefined, advice = ''): HashloomError {
  if (cipher === undefined) return decryptError(`${address} is encrypted; open it with encryption.data`)
  return decryptError(`the key in encryption.data is not that of ${address}${advice}`)
}

function decryptError(message: string): HashloomError {
  return new HashloomError('ERR_DECRYPT', message)
}
