import { cidToHash } from '@hashloom/entry'
import { type AbortOptions, type BlockReader, hasCode } from '@hashloom/interface'
import { keptRecords } from '@hashloom/repository'
import type { Engine } from './engine.ts'
import type { Lens } from './indexing/lens.ts'
import { Versions, versionOf } from './indexing/versions.ts'
import { checkedBlock, type LogEntry } from './log/entries.ts'
import { keptAfter, startRebuild } from './maintenance.ts'
import type { Session } from './session.ts'
import { KEPT, orderOf, ROW, sortable } from './storage/layout.ts'
import { damagedIndex } from './storage/rows.ts'

/** Yields each entry, after comparing the rows of the log and the versions of its keys with it. */
export async function* audit({ engine, step }: Session, options?: AbortOptions): AsyncGenerator<LogEntry> {
  const { graph, rows, repository, address } = engine
  const state = await engine.settled()
  const lens = engine.lensFor(state)
  const heads = new Set<string>()
  let seq = 0
  for await (const { direct } of keptAfter(repository.datastore, address, KEPT.entries)) {
    for (const cid of direct) {
      await step()
      options?.signal?.throwIfAborted()
      if (++seq > state.length) break
      const entry = await graph.load(cidToHash(cid))
      const listed = (await graph.row(seq)).hash === entry.hash && (await rows.get(ROW.order + orderOf(entry)))
      if (!listed || !(await rows.get(ROW.node + entry.hash))) throw damagedIndex()
      // Asked twice, since a commit can fall between two of the rows that are compared.
      if (lens && !(await isIndexed(engine, lens, entry, seq)) && !(await isIndexed(engine, lens, entry, seq))) {
        throw damagedIndex()
      }
      for (const parent of entry.next) heads.delete(parent)
      heads.add(entry.hash)
      yield entry
    }
  }
  const stored = await graph.heads()
  const sound = seq === state.length && stored.length === heads.size && stored.every((hash) => heads.has(hash))
  if (!sound && (await engine.state()).length === state.length) throw damagedIndex()
}

async function isIndexed({ rows }: Engine, lens: Lens, entry: LogEntry, seq: number): Promise<boolean> {
  const reading = lens.read(entry, await lens.open(entry))
  const counts = (await rows.get(ROW.uncounted + sortable(seq))) === undefined
  if (reading === undefined) return !counts
  const versions = new Versions(rows, lens.seal)
  const version = versionOf(orderOf(entry), reading.operation)
  for (const key of reading.keys) if (!(await versions.holds(key, version, counts))) return false
  return true
}

export async function rebuild(engine: Engine, blocks: BlockReader, { signal }: AbortOptions = {}): Promise<void> {
  const { repository, address, committer } = engine
  // The blocks first, so that a rebuild cannot stop halfway for want of one.
  for await (const { direct } of keptRecords(repository.datastore, { owner: address, signal })) {
    for (const cid of direct) {
      await engine.pace()
      const hash = cidToHash(cid)
      try {
        await checkedBlock(repository.blocks, hash, { signal })
      } catch (error) {
        if (!hasCode(error, 'ERR_NOT_FOUND') && !hasCode(error, 'ERR_CORRUPT')) throw error
        await repository.blocks.delete(cid)
        await repository.commit({ blocks: [{ cid, bytes: await checkedBlock(blocks, hash, { signal }) }], changes: [] })
      }
    }
  }
  await engine.enqueue(() =>
    committer.commit(async (tx) => {
      if (tx.state.revision > 0 && tx.state.phase !== 'drop') startRebuild(tx)
    }),
  )
  await engine.settled()
}
