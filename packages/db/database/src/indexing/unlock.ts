import { type AbortOptions, type Cipher, type Encryption, HashloomError } from '@hashloom/interface'
import type { LogCommit, LogState, TableKey } from '@hashloom/log/stored'
import type { IndexedLog } from './indexed-log.ts'
import type { Interpreter } from './interpreter.ts'
import { decryptsUnread } from './unread.ts'

// Nothing in a manifest says that a database is encrypted. A replica learns it from the first key that it is given.
// That one may be mistyped, so another takes its place while there is no entry to try it on, or if it decrypts one.

/** The key of a caller's tables. Without the payload key it is not that of the index: the caller can only verify, serve and grant. */
export async function unlockIndex(
  database: IndexedLog,
  encryption: Encryption,
  options: AbortOptions,
): Promise<TableKey> {
  const { data } = encryption
  let key = await database.transact((commit) => indexKey(commit, encryption, false))
  // Outside a commit, so that a wrong key holds up no write.
  if (key === undefined && (await decryptsUnread(database, data!, options))) {
    key = await database.transact((commit) => indexKey(commit, encryption, true))
  }
  if (key !== undefined) return key
  const advice = '; if all that is here was written under a mistyped one, first sync without a key'
  throw payloadKeyError(database.log.address, data, advice)
}

/** Undefined if the payload key is not that of the index, and has yet to be `proven` on an entry. */
async function indexKey(
  commit: LogCommit,
  { data, replication }: Encryption,
  proven: boolean,
): Promise<TableKey | undefined> {
  const { state, index } = commit
  const cipher = data ?? replication
  const fitting = await index.openKey(state.indexKey, cipher)
  if (data === undefined) {
    if (fitting !== undefined && !commit.hasPayloadKey) return fitting
    if (cipher === undefined || state.indexKey !== '') return { id: '' }
  } else if (fitting !== undefined) {
    // With one password for both, a handle that has only the whole-entry key would fit too, and write clear payloads.
    if (commit.hasPayloadKey || (await index.openKey(state.indexKey, replication)) === undefined) return fitting
    await commit.markPayloadKey()
    return { ...fitting, id: state.indexKey }
  } else if (state.sample !== '') {
    if (!proven) return undefined
  } else if (state.readable > 0) {
    throw decryptError(`the payloads of ${commit.id} are not encrypted; leave out encryption.data`)
  }
  const created = await index.createKey(cipher!)
  commit.resetIndex(created.id)
  if (data !== undefined) await commit.markPayloadKey()
  return { ...created, id: state.indexKey }
}

/** Throws unless `interpreter` can read the index, which must be up to date. `plain` says that no payload is meant to be read with a key. */
export function checkReadable(
  address: string,
  state: Readonly<LogState>,
  interpreter: Interpreter,
  plain: boolean,
): void {
  if (state.baseCursor != null && state.indexKey === interpreter.key.id) throw lockedBase(address)
  const blind = state.sample !== '' && state.readable === 0 && !plain
  if (blind || state.indexKey !== interpreter.key.id) throw payloadKeyError(address, interpreter.cipher)
}

export function lockedBase(address: string): HashloomError {
  return decryptError(`${address} is compacted, and this device has no key yet to the state that it starts from`)
}

function payloadKeyError(address: string, cipher: Cipher | undefined, advice = ''): HashloomError {
  if (cipher === undefined) return decryptError(`${address} is encrypted; open it with encryption.data`)
  return decryptError(`the key in encryption.data is not that of ${address}${advice}`)
}

function decryptError(message: string): HashloomError {
  return new HashloomError('ERR_DECRYPT', message)
}
