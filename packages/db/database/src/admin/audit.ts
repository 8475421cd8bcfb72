import { encodeValue } from '@hashloom/entry'
import {
  type AbortOptions,
  HashloomError,
  hasCode,
  LIMITS,
  messageOf,
  type PruningController,
  type Repository,
  type Version,
} from '@hashloom/interface'
import { type Moment, type StoredEntry, verifyLog } from '@hashloom/log/stored'
import { equals } from 'multiformats/bytes'
import { CALLER, type Caller } from '../handles/caller.ts'
import { frozenContext } from '../handles/context.ts'
import type { Interpreter } from '../indexing/interpreter.ts'
import { StateReader } from '../indexing/reader.ts'
import { isDeleted, Versions, versionOf } from '../indexing/versions.ts'
import type { DatabaseCore } from '../types.ts'

/** Compares the log's rows, the access controller's and the index with the entries. ERR_CORRUPT if they disagree. */
export async function audit(repository: Repository, db: DatabaseCore, { signal }: AbortOptions = {}): Promise<void> {
  const caller = (db as unknown as { [CALLER]: Caller })[CALLER]
  const { database, step } = caller
  // An index that this process cannot read, or that has fallen behind again, is not checked.
  const interpreterAt = ({ state }: Moment): Interpreter | undefined =>
    state.indexed === state.length ? database.interpreterFor(state) : undefined
  await database.log.state()
  const { cut } = database.view.log
  await cut?.base.check?.({ signal }).catch((cause) => {
    if (!hasCode(cause, 'ERR_NOT_FOUND') && !hasCode(cause, 'ERR_CORRUPT')) throw cause
    // A later cut may have taken the blocks away meanwhile.
    if (database.view.log.cut !== cut) return
    const advice = 'db.rebuild() fetches it again from a member'
    throw new HashloomError(
      'ERR_COMPACTED',
      `the snapshot that it starts from is damaged: ${messageOf(cause)}; ${advice}`,
      { cause },
    )
  })
  await database.settled()
  await verifyLog(repository, db.address, {
    signal,
    base: (database.controller as Partial<PruningController>).base?.bind(database.controller),
    record: (entry, state) => database.controller.record?.(entry, state),
    async checkEntry(entry, seq, moment) {
      caller.check()
      const interpreter = interpreterAt(moment)
      return interpreter === undefined || isIndexed(moment, interpreter, entry, seq)
    },
    async checkIndex(moment) {
      const interpreter = interpreterAt(moment)
      if (interpreter === undefined) return true
      const reader = new StateReader({ view: moment, interpreter, state: () => moment.state, step })
      if ((await reader.survivors?.verify({ signal })) === false) return false
      if (interpreter.type.verify === undefined) return true
      return Boolean(await interpreter.type.verify(frozenContext(caller, db.meta, reader), { signal }))
    },
  })
}

async function isIndexed(moment: Moment, interpreter: Interpreter, entry: StoredEntry, seq: number): Promise<boolean> {
  const { index, state } = moment
  const reading = await interpreter.open(entry)
  const counts = !(await index.isLeftOut(seq))
  if (reading === undefined) return !counts
  // Its other parts may count by themselves.
  if ((await interpreter.controller.erased?.(entry, reading.keys, moment))?.length) return true
  const versions = new Versions(index, interpreter.key)
  const version = versionOf(entry.order, reading.operation)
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
  if (newest === order) return counts && (inline === undefined || equals(encode(inline), encode(operation)))
  return (!counts || newest > order) && (await versions.history(key).get(order)) === counts
}

function encode(operation: Version['operation']): Uint8Array {
  return encodeValue(operation, { maxDepth: LIMITS.valueDepth + 1 })
}
