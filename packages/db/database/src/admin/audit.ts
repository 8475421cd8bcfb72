import { cidToHash } from '@hashloom/entry'
import { type AbortOptions, type DatastoreReader, HashloomError, type Version } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import { frozenContext } from '../context.ts'
import type { Lens, LogView } from '../indexing/lens.ts'
import { StateReader } from '../indexing/reader.ts'
import { isDeleted, Versions, versionOf } from '../indexing/versions.ts'
import type { LogEntry } from '../log/entries.ts'
import { Graph, LogSource } from '../log/graph.ts'
import { keptAfter } from '../maintenance.ts'
import { SESSION, type Session } from '../session.ts'
import { KEPT, orderOf, prefixOf, ROW, sortable } from '../storage/layout.ts'
import { pack } from '../storage/records.ts'
import { damagedIndex, NO_ROWS, Overlay, type Rows, storedRows } from '../storage/rows.ts'
import { type State, unpackState } from '../storage/state.ts'
import { NO_SEAL } from '../storage/tables.ts'
import type { DatabaseCore } from '../types.ts'

/** A database as of one moment, so that writes may go on while it is checked. */
interface Moment extends LogView {
  readonly datastore: DatastoreReader
  readonly state: Readonly<State>
}

/** Compares all that is derived from the entries with the entries. ERR_CORRUPT if they disagree. */
export async function audit(db: DatabaseCore, { signal }: AbortOptions = {}): Promise<void> {
  const session = (db as unknown as { [SESSION]: Session })[SESSION]
  const { engine } = session
  const { repository, address } = engine
  await engine.settled()
  const datastore = await repository.datastore.snapshot({ signal })
  try {
    const rows = storedRows(datastore, prefixOf(address))
    const bytes = await rows.get(ROW.state)
    const state = bytes && unpackState(bytes)
    // Another process has just begun to rebuild it, or to drop it.
    if (state?.phase !== '') return
    // A source of its own, since what the open database has cached would hide a damaged row.
    const source = Object.assign(new LogSource(address, repository.blocks), { cipher: engine.source.cipher })
    const moment = { datastore, rows, graph: new Graph(rows, source), state }
    const lens = state.indexed === state.length ? engine.lensFor(state) : undefined
    if (!(await followsLog(session, moment, lens, signal))) throw damagedIndex()
    if (lens?.type.verify === undefined) return
    const reader = new StateReader({ view: moment, lens, state: () => state, step: session.step })
    if (!(await lens.type.verify(frozenContext(session, db.meta, reader), { signal }))) throw damagedIndex()
  } catch (error) {
    signal?.throwIfAborted()
    // A damaged row can decode to a value of any shape.
    throw error instanceof HashloomError ? error : damagedIndex(error)
  } finally {
    datastore.release()
  }
}

/** Whether the rows of the log, of the access controller and of each key's versions are what the entries make them. */
async function followsLog(
  { engine, step }: Session,
  moment: Moment,
  lens: Lens | undefined,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const { datastore, graph, rows, state } = moment
  const heads = new Set<string>()
  const access = new Overlay(NO_ROWS)
  const recording = { log: graph, table: <Value>(name: string) => NO_SEAL.table<Value>(access, ROW.access, name) }
  let seq = 0
  for await (const { direct } of keptAfter(datastore, engine.address, KEPT.entries)) {
    for (const cid of direct) {
      await step()
      signal?.throwIfAborted()
      const entry = await graph.load(cidToHash(cid))
      const [row, node] = [await graph.row(++seq), await graph.node(entry.hash)]
      if (row.hash !== entry.hash || row.identity !== entry.identity) return false
      if (node?.seq !== seq || node.chain !== row.chain || node.time !== entry.clock.time) return false
      if (!(await rows.get(ROW.order + orderOf(entry)))) return false
      if (lens && !(await isIndexed(moment, lens, entry, seq))) return false
      await engine.guard.controller.record?.(entry, recording)
      for (const parent of entry.next) heads.delete(parent)
      heads.add(entry.hash)
    }
  }
  const stored = await graph.heads()
  if (seq !== state.length || stored.length !== heads.size || !stored.every((hash) => heads.has(hash))) return false
  // Sealed rows are encrypted, so damage to one fails the read that meets it.
  return state.logKey !== '' || sameRows(access, rows, ROW.access)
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

async function isIndexed({ rows, state }: Moment, lens: Lens, entry: LogEntry, seq: number): Promise<boolean> {
  const reading = lens.read(entry, await lens.open(entry))
  const counts = (await rows.get(ROW.uncounted + sortable(seq))) === undefined
  if (reading === undefined) return !counts
  const versions = new Versions(rows, lens.seal)
  const version = versionOf(orderOf(entry), reading.operation)
  for (const key of reading.keys) if (!(await holds(versions, key, version, counts, state.indexed))) return false
  return true
}

/** Whether the rows of `key` have this version as they should. */
async function holds(
  versions: Versions,
  key: string,
  { order, operation }: Version,
  counts: boolean,
  indexed: number,
): Promise<boolean> {
  const current = await versions.current(key)
  if (current === undefined) return false
  const [newest = '', inline] = current
  if (newest === order && !isDeleted(current) && (await (await versions.gaps(indexed))?.around(key))) return false
  if (newest === order) return counts && (inline === undefined || equals(pack(inline), pack(operation)))
  return (!counts || newest > order) && (await versions.history(key).get(order)) === counts
}
