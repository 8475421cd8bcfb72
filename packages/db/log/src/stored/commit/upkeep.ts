// Work that takes several commits: a rebuild, emptying the index, and a drop. `State.phase` says which is under way.
import { cidToHash } from '@hashloom/entry'
import { decodeIdentity } from '@hashloom/identity'
import type { Change, Identity } from '@hashloom/interface'
import { keep } from '@hashloom/repository'
import { toString as toText } from 'multiformats/bytes'
import { checkedBlock, LogEntry, readEntry } from '../history/entries.ts'
import { keptAfter } from '../storage/kept.ts'
import { KEPT, NOTHING, ROW } from '../storage/layout.ts'
import { keysOf } from '../storage/rows.ts'
import { randomToken } from '../storage/state.ts'
import { type Applier, applyEntry } from './apply.ts'
import type { Committer } from './committer.ts'
import { BATCH, type Transaction } from './transaction.ts'

const DELETIONS_PER_COMMIT = 10_000
const ALL_ROWS = Object.values(ROW).filter((kind) => kind !== ROW.state && kind !== ROW.space)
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
    if (tx.state.revision === 0 || tx.state.phase === 'drop') return
    tx.rebuild()
    await tx.chooseFormat()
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
  // The row under a space's own name says that it is taken.
  const last = finished ? [prefix + ROW.state, prefix + ROW.space, ...(await spaceOf(tx))] : []
  for (const key of last) tx.change({ key, value: undefined })
  return finished
}

/** Removes some rows of these kinds. Resolves to whether all are gone. */
async function clear(tx: Transaction, kinds: readonly string[]): Promise<boolean> {
  const { repository, prefix } = tx.source
  let limit = DELETIONS_PER_COMMIT
  // As they are stored, and in both places, since the format may have changed.
  for (const start of [prefix, ...(await spaceOf(tx))]) {
    for (const kind of kinds) {
      const keys = limit > 0 ? await keysOf(repository.datastore.range({ prefix: start + kind, limit })) : []
      for (const key of keys) tx.change({ key, value: undefined })
      limit -= keys.length
    }
  }
  return limit > 0
}

/** The prefix that the log has for compact rows, or nothing. */
async function spaceOf({ rows, state, source }: Transaction): Promise<string[]> {
  const space = state.space || toText((await rows.get(ROW.space)) ?? NOTHING)
  // A damaged row must not have another's rows deleted.
  const holder = space && (await source.repository.datastore.get(space))
  return holder && toText(holder) === source.prefix ? [space] : []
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
