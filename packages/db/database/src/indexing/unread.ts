import type { AbortOptions, Cipher } from '@hashloom/interface'
import type { Engine } from '../engine.ts'
import type { LogEntry } from '../log/entries.ts'
import { startRebuild } from '../maintenance.ts'
import { fromSortable, ROW, sortable } from '../storage/layout.ts'
import { decryptOperation, type Lens } from './lens.ts'

// The index passes over an entry that it cannot decrypt, or that the store type does not understand. A later handle
// may have the key, or a later release of the type may understand it.

/** Entries up to number `through` have been read again. `locked` are some of those that could not be decrypted. */
type Review = [through: number, locked: number[]]

/** So many entries are read at each open, before a row is written that saves reading them again. */
const FEW = 16

/** Whether `cipher` decrypts an entry that the index could not. A wrong key is tried on each of them. */
export async function decryptsUnread(engine: Engine, cipher: Cipher, options: AbortOptions): Promise<boolean> {
  const { graph } = engine
  const { sample, indexed } = await engine.settled()
  const decrypts = async (entry: LogEntry): Promise<boolean> =>
    entry.operation === undefined && (await decryptOperation(entry, cipher)) !== undefined
  if (sample !== '' && (await decrypts(await graph.load(sample)))) return true
  for await (const seq of uncounted(engine, 0, options)) if (await decrypts(await entryAt(engine, seq))) return true
  for await (const { hash } of graph.journal(indexed, undefined, options)) {
    if (await decrypts(await graph.load(hash))) return true
  }
  return false
}

/** Makes the index again if `lens`, which fits it, finds that an entry counts which was passed over. */
export async function takeInUnread(engine: Engine, lens: Lens, options: AbortOptions): Promise<void> {
  if (lens.cipher === undefined && !lens.type.rereads) return
  const state = await engine.settled()
  if (state.uncounted === 0 || state.indexKey !== lens.seal.id) return
  const [through, sample] = (await lens.seal.table<Review>(engine.rows, ROW.index, 'u').get('')) ?? [0, []]
  const fresh: number[] = []
  for await (const seq of uncounted(engine, through, options)) if (seq <= state.indexed) fresh.push(seq)

  const locked: number[] = []
  for (const seq of [...sample, ...fresh]) {
    options.signal?.throwIfAborted()
    const entry = await entryAt(engine, seq)
    const operation = await lens.open(entry)
    const reading = lens.read(entry, operation)
    if (operation === undefined) locked.push(seq)
    if (reading === undefined || !(await lens.countsWithin(engine, reading, undefined, state.ties))) continue
    engine.lens = lens
    return engine.transact(async (tx) => startRebuild(tx))
  }

  if (fresh.length <= FEW) return
  // The oldest and the newest stand for the rest, or a stranger's entries could slow down every open.
  locked.splice(FEW / 2, locked.length - FEW)
  // Not awaited, since a database has to open on a full disk too.
  engine.background(
    engine.transact(async ({ rows, state: { epoch, indexKey } }) => {
      if (epoch !== state.epoch || indexKey !== state.indexKey) return
      await lens.seal.table<Review>(rows, ROW.index, 'u').set('', [state.indexed, locked])
    }),
  )
}

async function* uncounted({ rows }: Engine, after: number, options: AbortOptions): AsyncGenerator<number> {
  for await (const { key } of rows.scan(ROW.uncounted, { gt: sortable(after) }, options)) yield fromSortable(key)
}

async function entryAt({ graph, pace }: Engine, seq: number): Promise<LogEntry> {
  await pace()
  return graph.load((await graph.row(seq)).hash)
}
