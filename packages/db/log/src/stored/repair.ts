// Finding damage in an open log, and mending it.
import { cidToHash } from '@hashloom/entry'
import { type AbortOptions, type BlockReader, type DatastoreReader, HashloomError, hasCode } from '@hashloom/interface'
import { keptRecords } from '@hashloom/repository'
import { equals } from 'multiformats/bytes'
import type { VerifyOptions } from './api.ts'
import type { CommitQueue } from './commit/queue.ts'
import { startRebuild } from './commit/upkeep.ts'
import { checkedBlock } from './history/entries.ts'
import { Source } from './history/source.ts'
import { View } from './history/view.ts'
import { keptAfter } from './storage/kept.ts'
import { KEPT, ROW } from './storage/layout.ts'
import { damagedIndex, NO_ROWS, Overlay, type Rows, storedRows } from './storage/rows.ts'
import { type State, unpackState } from './storage/state.ts'
import { NO_KEY, tableOf } from './storage/tables.ts'

/** Checks a snapshot, so that writes may go on meanwhile. */
export async function verifyLog(queue: CommitQueue, options: VerifyOptions = {}): Promise<void> {
  const { signal } = options
  const { repository, id, cipher, tableKey, prefix } = queue.source
  await queue.settled()
  const datastore = await repository.datastore.snapshot({ signal })
  try {
    const rows = storedRows(datastore, prefix)
    const bytes = await rows.get(ROW.state)
    const state = bytes && unpackState(bytes)
    // Another process has just begun to rebuild it, or to drop it.
    if (state?.phase !== '') return
    // A source of its own, since what the open log has cached would hide a damaged row.
    const source = Object.assign(new Source(repository, id, cipher), { tableKey })
    const moment = Object.assign(new View(source, rows), { state })
    const sound = (await followsEntries(queue, datastore, moment, options)) && (await options.checkIndex?.(moment))
    if (sound === false) throw damagedIndex()
  } catch (error) {
    signal?.throwIfAborted()
    // A damaged row can decode to a value of any shape.
    throw error instanceof HashloomError ? error : damagedIndex(error)
  } finally {
    datastore.release()
  }
}

/** Whether the rows are what the kept entries make them. */
async function followsEntries(
  { pace, checkOpen }: CommitQueue,
  datastore: DatastoreReader,
  moment: View & { readonly state: State },
  { record, checkEntry, signal }: VerifyOptions,
): Promise<boolean> {
  const { log, rows, state, source } = moment
  const heads = new Set<string>()
  const tables = new Overlay(NO_ROWS)
  const recording = { log, table: <Value>(name: string) => tableOf<Value>(tables, NO_KEY, ROW.table, name) }
  let seq = 0
  for await (const { direct } of keptAfter(datastore, source.owner, KEPT.entries)) {
    for (const cid of direct) {
      await pace()
      checkOpen()
      signal?.throwIfAborted()
      const entry = await log.load(cidToHash(cid))
      const [row, node] = [await log.row(++seq), await log.node(entry.hash)]
      if (row.hash !== entry.hash || row.identity !== entry.identity) return false
      if (node?.seq !== seq || node.chain !== row.chain || node.time !== entry.clock.time) return false
      if (!(await rows.get(ROW.order + entry.order))) return false
      if (checkEntry && !(await checkEntry(entry, seq, moment))) return false
      await record?.(entry, recording)
      for (const parent of entry.next) heads.delete(parent)
      heads.add(entry.hash)
    }
  }
  const stored = await log.heads()
  if (seq !== state.length || stored.length !== heads.size || !stored.every((hash) => heads.has(hash))) return false
  // Encrypted rows cannot be compared, but damage to one fails the read that meets it.
  return record === undefined || state.logKey !== '' || sameRows(tables, rows, ROW.table)
}

async function sameRows(expected: Overlay, actual: Rows, kind: string): Promise<boolean> {
  let left = expected.changes('').filter(({ value }) => value !== undefined).length
  for await (const { key, value } of actual.scan(kind)) {
    const wanted = await expected.get(kind + key)
    if (wanted === undefined || !equals(wanted, value)) return false
    left--
  }
  return left === 0
}

/** Replaces missing and damaged blocks with those of `others`, and then makes everything else again from the blocks. */
export async function rebuildLog(queue: CommitQueue, others: BlockReader, { signal }: AbortOptions): Promise<void> {
  const { repository, owner } = queue.source
  // The blocks first, so that a rebuild cannot stop halfway for want of one.
  for await (const { direct } of keptRecords(repository.datastore, { owner, signal })) {
    for (const cid of direct) {
      await queue.pace()
      const hash = cidToHash(cid)
      try {
        await checkedBlock(repository.blocks, hash, { signal })
      } catch (error) {
        if (!hasCode(error, 'ERR_NOT_FOUND') && !hasCode(error, 'ERR_CORRUPT')) throw error
        await repository.blocks.delete(cid)
        await repository.commit({ blocks: [{ cid, bytes: await checkedBlock(others, hash, { signal }) }], changes: [] })
      }
    }
  }
  await queue.enqueue(() => startRebuild(queue.committer))
  await queue.settled()
}
