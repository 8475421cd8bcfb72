import type { AbortOptions, Cipher } from '@hashloom/interface'
import type { StoredEntry } from '@hashloom/log/stored'
import type { IndexedLog } from './indexed-log.ts'
import type { Interpreter } from './interpreter.ts'

// The index passes over an entry that it cannot decrypt, or that the store type does not understand. A later handle
// may have the key, or a later release of the type may understand it.

/** Entries up to number `through` have been read again. `locked` are some of those that could not be decrypted. */
type Review = [through: number, locked: number[]]

/** So many entries are read at each open, before a row is written that saves reading them again. */
const FEW = 16

/** Whether `cipher` decrypts an entry that the index could not. A wrong key is tried on each of them. */
export async function decryptsUnread(database: IndexedLog, cipher: Cipher, options: AbortOptions): Promise<boolean> {
  const { log, index } = database.view
  const { sample, indexed } = await database.settled()
  const decrypts = async (entry: StoredEntry): Promise<boolean> =>
    entry.operation === undefined && (await entry.open(cipher)) !== undefined
  if (sample !== '' && (await decrypts(await log.load(sample)))) return true
  for await (const seq of index.leftOut(0, options)) if (await decrypts(await entryAt(database, seq))) return true
  for await (const { hash } of log.inSequence(indexed, undefined, options)) {
    if (await decrypts(await log.load(hash))) return true
  }
  return false
}

/** Makes the index again if `interpreter`, which fits it, finds that an entry counts which was passed over. */
export async function takeInUnread(
  database: IndexedLog,
  interpreter: Interpreter,
  options: AbortOptions,
): Promise<void> {
  const { secrecy } = interpreter.controller
  if ((interpreter.cipher === undefined || secrecy) && !interpreter.type.rereads) return
  const state = await database.settled()
  if (state.uncounted === 0 || state.indexKey !== interpreter.key.id) return
  const [through, sample] = (await database.view.index.table<Review>(interpreter.key, 'u').get('')) ?? [0, []]
  const fresh: number[] = []
  for await (const seq of database.view.index.leftOut(through, options)) if (seq <= state.indexed) fresh.push(seq)

  const locked: number[] = []
  for (const seq of [...sample, ...fresh]) {
    options.signal?.throwIfAborted()
    const entry = await entryAt(database, seq)
    const operation = await entry.open(interpreter.cipher)
    const reading = interpreter.read(entry, operation)
    if (operation === undefined) locked.push(seq)
    if (reading === undefined || !(await interpreter.counts(database.view, reading, undefined, state.ties))) continue
    database.indexWith(interpreter)
    return database.transact(async (commit) => commit.rebuild())
  }

  if (fresh.length <= FEW) return
  // The oldest and the newest stand for the rest, or a stranger's entries could slow down every open.
  locked.splice(FEW / 2, locked.length - FEW)
  // Not awaited, since a database has to open on a full disk too.
  database
    .transact(async ({ index, state: { epoch, indexKey } }) => {
      if (epoch !== state.epoch || indexKey !== state.indexKey) return
      await index.table<Review>(interpreter.key, 'u').set('', [state.indexed, locked])
    })
    .catch((error) => database.log.emit('error', error))
}

async function entryAt({ view, pace }: IndexedLog, seq: number): Promise<StoredEntry> {
  await pace()
  return view.log.loadAt(seq)
}
