import { cidToHash } from '@hashloom/entry'
import {
  type AbortOptions,
  type Base,
  type BlockReader,
  type DatastoreReader,
  type Encryption,
  HashloomError,
  type Repository,
  type Table,
} from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import { equals } from 'multiformats/bytes'
import { fromSortable } from '../sortable.ts'
import { wrongCipher } from './commit/cipher.ts'
import { compactCodec } from './compact/codec.ts'
import { readCut } from './history/cut.ts'
import { Source } from './history/source.ts'
import { View } from './history/view.ts'
import { readLog } from './storage/format.ts'
import { keptAfter } from './storage/kept.ts'
import { KEPT, ROW } from './storage/layout.ts'
import { damagedIndex, NO_ROWS, Overlay, type Rows } from './storage/rows.ts'
import type { State } from './storage/state.ts'
import { NO_KEY, openTableKey, tableOf } from './storage/tables.ts'
import type { History, LogState, LogView, StoredEntry } from './views.ts'

/** A log as of one moment, while `verifyLog` checks it. */
export interface Moment extends LogView {
  /** The figures at that moment. */
  readonly state: Readonly<LogState>
}

/** What `verifyLog` checks beside the log's own rows. */
export interface VerifyOptions extends AbortOptions {
  /** As the log was opened with. Only `replication` is needed. */
  readonly encryption?: Encryption | undefined
  /** For a log that may be cut: what `openPrunedLog` was given. */
  base?(base: unknown, blocks: BlockReader): Base | Promise<Base>
  /** Makes the tables of `LogView.table` again, in memory, for comparison with those stored. */
  record?(entry: StoredEntry, state: { readonly log: History; table<Value>(name: string): Table<Value> }): unknown
  /** Whether the index has this entry as it should. */
  checkEntry?(entry: StoredEntry, seq: number, moment: Moment): Promise<boolean>
  /** Whether the index is sound as a whole. */
  checkIndex?(moment: Moment): Promise<boolean>
}

/**
 * Compares all that is derived from a log's entries with the entries, and rejects with ERR_CORRUPT if they disagree. It
 * reads a snapshot, so writes may go on. A log that is being rebuilt or dropped has nothing to compare, and passes.
 */
export async function verifyLog(repository: Repository, id: string, options: VerifyOptions = {}): Promise<void> {
  const { signal, encryption } = options
  // A source of its own, since what an open log has cached would hide a damaged row.
  const source = new Source(repository, id, encryption?.replication)
  const datastore = await repository.datastore.snapshot({ signal })
  try {
    const { rows, state, absent } = await readLog(datastore, source, compactCodec)
    if (absent) throw new HashloomError('ERR_NOT_FOUND', `the log ${id} is not in this repository`)
    if (state === undefined) throw damagedIndex()
    if (state.phase !== '') return
    const key = await openTableKey(rows, state.logKey, source.cipher)
    if (key === undefined) throw wrongCipher(id, state, source.cipher)
    source.tableKey = key
    if (options.base) source.openCut = (cut) => readCut(repository.blocks, cut, options.base!)
    if (state.cut !== '') await source.follow(state.cut)
    const moment = Object.assign(new View(source, rows), { state })
    const sound = (await followsEntries(datastore, moment, options)) && (await options.checkIndex?.(moment))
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
  datastore: DatastoreReader,
  moment: View & { readonly state: State },
  { record, checkEntry, signal }: VerifyOptions,
): Promise<boolean> {
  const { log, rows, state, source } = moment
  const pace = createPacer()
  const heads = new Set<string>()
  const tables = new Overlay(NO_ROWS)
  const recording = { log, table: <Value>(name: string) => tableOf<Value>(tables, NO_KEY, ROW.table, name) }
  let seq = 0
  let held = 0
  for await (const { name, direct } of keptAfter(datastore, source.owner, KEPT.entries)) {
    if (state.cut !== '') seq = fromSortable(name.slice(KEPT.entries.length)) - 1
    held += direct.length
    for (const cid of direct) {
      await pace()
      signal?.throwIfAborted()
      const entry = await log.load(cidToHash(cid))
      const [row, node] = [await log.row(++seq), await log.node(entry.hash)]
      if (row.hash !== entry.hash || row.identity !== entry.identity) return false
      if (node?.seq !== seq || node.chain !== row.chain || node.time !== entry.clock.time) return false
      if (!(await rows.get(ROW.order + entry.order))) return false
      if (checkEntry && !(await checkEntry(entry, seq, moment))) return false
      await record?.(entry, recording)
      for (const parent of (await log.resolve(entry.next)).nodes) heads.delete(parent.hash)
      heads.add(entry.hash)
    }
  }
  const stored = await log.heads()
  if (held !== state.length - state.holes || stored.length !== heads.size || !stored.every((hash) => heads.has(hash)))
    return false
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
