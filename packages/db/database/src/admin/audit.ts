import { cidToHash } from '@hashloom/entry'
import type { AbortOptions, Version } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import type { Engine } from '../engine.ts'
import type { Lens } from '../indexing/lens.ts'
import { Versions, versionOf } from '../indexing/versions.ts'
import type { LogEntry } from '../log/entries.ts'
import { keptAfter } from '../maintenance.ts'
import { SESSION, type Session } from '../session.ts'
import { KEPT, orderOf, ROW, sortable } from '../storage/layout.ts'
import { pack } from '../storage/records.ts'
import { damagedIndex } from '../storage/rows.ts'
import type { DatabaseCore } from '../types.ts'

/** Compares the rows of the log, and the versions of each key, with the entries. ERR_CORRUPT if they disagree. */
export async function audit(db: DatabaseCore, options?: AbortOptions): Promise<void> {
  const { engine, step } = (db as unknown as { [SESSION]: Session })[SESSION]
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
  for (const key of reading.keys) if (!(await holds(versions, key, version, counts))) return false
  return true
}

/** Whether the rows of `key` have this version as they should. */
async function holds(
  versions: Versions,
  key: string,
  { order, operation }: Version,
  counts: boolean,
): Promise<boolean> {
  const current = await versions.current(key)
  if (current === undefined) return false
  const [newest = '', inline] = current
  if (newest === order) return counts && (inline === undefined || equals(pack(inline), pack(operation)))
  return (!counts || newest > order) && (await versions.history(key).get(order)) === counts
}
