// Work that takes several commits: a rebuild, emptying the index, and a drop. `State.phase` says which is under way.
import { cidToHash } from '@hashloom/entry'
import { decodeIdentity } from '@hashloom/identity'
import type { Change, Identity } from '@hashloom/interface'
import { keep } from '@hashloom/repository'
import { checkedBlock, LogEntry, readEntry } from '../history/entries.ts'
import { keptAfter } from '../storage/kept.ts'
import { KEPT, ROW } from '../storage/layout.ts'
import { keysOf } from '../storage/rows.ts'
import { randomToken } from '../storage/state.ts'
import { type Applier, applyEntry } from './apply.ts'
import type { Committer } from './committer.ts'
import { BATCH, type Transaction } from './transaction.ts'

const DELETIONS_PER_COMMIT = 10_000
const ALL_ROWS = Object.values(ROW).filter((kind) => kind !== ROW.state)
const LASTING_ROWS: readonly string[] = [ROW.secret, ROW.settings, ROW.discarded, ROW.derived]
const DERIVED_ROWS = ALL_ROWS.filter((kind) => !LASTING_ROWS.includes(kind))
const STAGING_ROWS: readonly string[] = [ROW.denied, ROW.missing, ROW.staged, ROW.waiting, ROW.ready, ROW.usage]
const INDEX_ROWS = [ROW.index, ROW.leftOut, ROW.note, ROW.settings]

/** Does one commit's worth of a rebuild, or of emptying the index. */
export async function continueUpkeep(applier: Applier, tx: Transaction): Promise<void> {
  const { state } = tx
  if (state.phase === 'clear-log') {
    // A cut leaves staging as it is, and so its count. Any other rebuild has set that to nothing.
    const kinds = DERIVED_ROWS.filter((kind) => state.staged === 0 || !STAGING_ROWS.includes(kind))
    // A new epoch again, since rows of the old one may have been cached in the meantime.
    if (await clear(tx, kinds)) Object.assign(state, { phase: 'replay', cursor: '', epoch: randomToken() })
  } else if (await (state.phase === 'replay' ? replay(applier, tx) : clear(tx, INDEX_ROWS))) state.phase = ''
}

/** Starts a rebuild, unless the log is not there or is being dropped. It needs no key. */
export async function startRebuild(committer: Committer): Promise<void> {
  await committer.commit(async (tx) => {
    if (tx.state.revision > 0 && tx.state.phase !== 'drop') tx.rebuild()
  })
}

/** The first commit of a drop. It closes the log in every process, and makes `changes` too. */
export async function startDrop(committer: Committer, changes: readonly Change[]): Promise<void> {
  await committer.commit(async (tx) => {
    tx.state.phase = 'drop'
    for (const change of changes) tx.change(change)
    await erase(tx)
  })
}

/** Removes what is left of a log that is being dropped. */
export async function finishDrop(committer: Committer): Promise<void> {
  for (let done = false; !done; ) {
    // In any other phase another process has finished the drop, and may have made the log anew.
    done = (await committer.commit(async (tx) => tx.state.phase !== 'drop' || erase(tx))).result
  }
}

/** Removes some rows and kept records, and with the last of them the state row. Resolves to whether all are gone. */
async function erase(tx: Transaction): Promise<boolean> {
  const { repository, owner, prefix } = tx.source
  const kept = await keysOf(
    repository.datastore.range({ prefix: keep(owner, '', {}).key, limit: DELETIONS_PER_COMMIT }),
  )
  for (const key of kept) tx.change({ key, value: undefined })
  const finished = (await clear(tx, ALL_ROWS)) && kept.length < DELETIONS_PER_COMMIT
  if (finished) tx.change({ key: prefix + ROW.state, value: undefined })
  return finished
}

/** Removes some rows of these kinds. Resolves to whether all are gone. */
async function clear({ rows }: Transaction, kinds: readonly string[]): Promise<boolean> {
  const doomed: string[] = []
  for (const kind of kinds) {
    const limit = DELETIONS_PER_COMMIT - doomed.length
    if (limit > 0) for (const key of await keysOf(rows.scan(kind, { limit }))) doomed.push(kind + key)
  }
  for (const key of doomed) rows.set(key, undefined)
  return doomed.length < DELETIONS_PER_COMMIT
}

/**
 * Applies some entries again, in the order in which they were kept. They were verified and admitted then, so only
 * their hashes are checked now. Resolves to whether all are applied.
 */
async function replay(applier: Applier, tx: Transaction): Promise<boolean> {
  const { repository, owner } = tx.source
  const identities = new Map<string, Identity>()
  let bytes = 0
  tx.replaying = true
  if (tx.state.cut !== '') return applier.cutter!.replay(tx)
  for await (const { name, direct } of keptAfter(repository.datastore, owner, tx.state.cursor || KEPT.entries)) {
    for (const cid of direct) {
      const { entry, identity } = await readKept(tx, cidToHash(cid), identities)
      await applyEntry(applier, tx, { entry, identity, parents: await tx.log.nodes(entry.next) })
      bytes += entry.bytes.length
    }
    tx.state.cursor = name
    if (tx.log.added.size >= BATCH.entries || bytes >= BATCH.bytes) return false
  }
  return true
}

/** Reads a kept entry without the log's rows. `identities` remembers those that have been read. */
export async function readKept(
  { source: { repository, cipher } }: Transaction,
  hash: string,
  identities: Map<string, Identity>,
): Promise<{ entry: LogEntry; identity: Identity }> {
  const source = await readEntry(repository.blocks, hash, cipher)
  const identity =
    identities.get(source.identity) ?? (await decodeIdentity(await checkedBlock(repository.blocks, source.identity)))
  identities.set(source.identity, identity)
  return { entry: new LogEntry(source, identity.id), identity }
}
