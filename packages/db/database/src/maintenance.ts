import { cidToHash } from '@hashloom/entry'
import { decodeIdentity } from '@hashloom/identity'
import type { DatastoreReader, Identity } from '@hashloom/interface'
import { type KeptRecord, keep, keptRecords } from '@hashloom/repository'
import type { Committer } from './committer.ts'
import type { Engine } from './engine.ts'
import { Indexer } from './indexing/indexer.ts'
import { BATCH } from './intake/admission.ts'
import { checkedBlock, LogEntry, storedEntry } from './log/entries.ts'
import { CATALOG, KEPT, prefixOf, ROW } from './storage/layout.ts'
import { keysOf } from './storage/rows.ts'
import { EMPTY_INDEX, emptyState, randomToken } from './storage/state.ts'
import type { Transaction } from './transaction.ts'

const DELETIONS_PER_COMMIT = 10_000
const ALL_ROWS = Object.values(ROW).filter((kind) => kind !== ROW.state)
const LOG_ROWS = ALL_ROWS.filter((kind) => kind !== ROW.secret && kind !== ROW.settings)
const INDEX_ROWS = [ROW.index, ROW.uncounted, ROW.outcome, ROW.settings]

/** From this commit on, everything derived is made again from the kept blocks. */
export function startRebuild({ state }: Transaction): void {
  const { revision, logKey, indexKey } = state
  Object.assign(state, emptyState(), { revision, logKey, indexKey, phase: 'clear-log' })
}

/** From this commit on, the index is made again, under another key. */
export function startReindex({ state }: Transaction, indexKey: string): void {
  Object.assign(state, EMPTY_INDEX, { indexKey, phase: 'clear-index' })
}

/** Does one commit's worth of unfinished work. Resolves to false if there is none. */
export async function maintain(engine: Engine, tx: Transaction): Promise<boolean> {
  const { state } = tx
  const lens = engine.lensFor(state)
  if (state.phase === 'clear-log') {
    // A new epoch again, since rows of the old one may have been cached in the meantime.
    if (await clear(tx, LOG_ROWS)) Object.assign(state, { phase: 'replay', cursor: '', epoch: randomToken() })
  } else if (state.phase === 'replay') {
    if (await replay(engine, tx)) state.phase = ''
  } else if (state.phase === 'clear-index') {
    if (await clear(tx, INDEX_ROWS)) state.phase = ''
  } else if (lens !== undefined && state.indexed < state.length) {
    const indexer = new Indexer(tx, lens)
    let bytes = 0
    for await (const { hash } of tx.graph.journal(state.indexed, state.indexed + BATCH.entries)) {
      const entry = await tx.graph.load(hash)
      await indexer.index(entry)
      await engine.pace()
      bytes += entry.bytes.length
      if (bytes >= BATCH.bytes) break
    }
    if (bytes === 0) startRebuild(tx)
  } else return false
  return true
}

/** Resolves to whether all rows of these kinds are gone. */
async function clear({ rows }: Transaction, kinds: readonly string[]): Promise<boolean> {
  const doomed: string[] = []
  for (const kind of kinds) {
    const limit = DELETIONS_PER_COMMIT - doomed.length
    if (limit > 0) for (const key of await keysOf(rows.scan(kind, { limit }))) doomed.push(kind + key)
  }
  for (const key of doomed) rows.set(key, undefined)
  return doomed.length < DELETIONS_PER_COMMIT
}

/** Adds entries in the order in which they were kept. They were verified then, and their hashes are checked now. */
async function replay(engine: Engine, tx: Transaction): Promise<boolean> {
  const { blocks, datastore } = engine.repository
  const identities = new Map<string, Identity>()
  let bytes = 0
  tx.replaying = true
  for await (const { name, direct } of keptAfter(datastore, engine.address, tx.state.cursor || KEPT.entries)) {
    for (const cid of direct) {
      const entry = await storedEntry(blocks, cidToHash(cid), engine.source.cipher)
      const identity =
        identities.get(entry.identity) ?? (await decodeIdentity(await checkedBlock(blocks, entry.identity)))
      identities.set(entry.identity, identity)
      await engine.add(tx, new LogEntry(entry, identity.id), identity, await tx.graph.nodes(entry.next))
      bytes += entry.bytes.length
    }
    tx.state.cursor = name
    if (tx.graph.added.size >= BATCH.entries || bytes >= BATCH.bytes) return false
  }
  return true
}

/** A database's kept records whose names come after `name`. */
export function keptAfter(datastore: DatastoreReader, address: string, name: string): AsyncIterable<KeptRecord> {
  const gt = keep(address, name, {}).key
  const later: DatastoreReader = {
    get: (key, options) => datastore.get(key, options),
    range: (range, options) => datastore.range({ ...range, gt }, options),
  }
  return keptRecords(later, { owner: address })
}

/** Removes all rows and kept records. The first commit takes the database off the list, and closes it everywhere. */
export async function erase(committer: Committer, { resume = false }: { resume?: boolean } = {}): Promise<void> {
  const { address, repository } = committer
  const kept = { prefix: keep(address, '', {}).key, limit: DELETIONS_PER_COMMIT }
  for (let done = false, started = resume; !done; started = true) {
    const { result } = await committer.commit(async (tx) => {
      // Another process has finished it, and may have made the database anew.
      if (started && tx.state.phase !== 'drop') return true
      tx.state.phase = 'drop'
      tx.change({ key: CATALOG + address, value: undefined })
      const records = await keysOf(repository.datastore.range(kept))
      for (const key of records) tx.change({ key, value: undefined })
      const finished = (await clear(tx, ALL_ROWS)) && records.length < DELETIONS_PER_COMMIT
      if (finished) tx.change({ key: prefixOf(address) + ROW.state, value: undefined })
      return finished
    })
    done = result
  }
}
