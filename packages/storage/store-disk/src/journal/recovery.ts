// What an opening does about a process that died, or a machine that restarted.
import fs from 'node:fs'
import { join } from 'node:path'
import { bootId } from '../boot.ts'
import { isDiskFull, outdatedTable } from '../errors.ts'
import type { PackFiles } from '../packs/pack-files.ts'
import { State, type StateParts } from '../state.ts'
import { completeBlockTable, isComplete } from '../tables/block-table.ts'
import type { JournalRecord } from './record.ts'

/** The boot during which the journal's unflushed records were written. */
const BOOT = 's/boot'

/** Reads the journal. It waits for the write lock only if there is something to mend. */
export async function recover(parts: StateParts): Promise<State> {
  const { directory, tables, packs, writeLock } = parts
  checkJournals(parts)
  const state = new State(parts)
  const boot = bootId()
  const wroteSinceBoot = (records: readonly JournalRecord[]): boolean => {
    const written = records.flatMap(({ data }) => data.filter(([key]) => key === BOOT)).at(-1)?.[1] ?? state.get(BOOT)
    return written !== undefined && Buffer.from(written).toString() === boot
  }

  /** Under the lock: drops what did not reach the disk before a restart. */
  function mend(): boolean {
    completeBlockTable(tables.blocks, packs)
    state.switchJournal()
    const records = state.journal.read()
    state.journal.dropTail()
    const sameBoot = wroteSinceBoot(records)
    const count = sameBoot ? records.length : survivors(records, packs)
    if (count < records.length) {
      state.journal.unread(records.slice(count))
      state.journal.cut()
    }
    state.apply(records.slice(0, count))
    return sameBoot
  }

  try {
    const records = state.journal.read()
    if (isComplete(tables.blocks) && wroteSinceBoot(records)) {
      state.apply(records)
      // Half a record is damage, or is left by a crash, or is being written by whoever holds the lock.
      if (state.journal.hasTail) writeLock.tryRun(() => tables.exclusive(() => dropTail(state)))
      return state
    }
    state.journal.unread(records)
    if (await writeLock.run(() => tables.follow() && tables.exclusive(mend))) return state
    try {
      await state.locked(() => state.append({ data: [[BOOT, Buffer.from(boot)]], blocks: [] }))
    } catch (error) {
      // A full disk must not keep the repository shut. The next opening checks again.
      if (!isDiskFull(error, directory)) throw error
    }
    return state
  } catch (error) {
    state.close()
    throw error
  }
}

function dropTail(state: State): void {
  state.refresh()
  state.journal.dropTail()
}

/** Deletes the journals that have been folded. */
function checkJournals({ directory, tables }: StateParts): void {
  // Listed first: a journal is made only after the tables have reached its number.
  const names = fs.readdirSync(directory)
  const current = tables.base()
  for (const name of names) {
    const base = Number(/^journal-(\d+)$/.exec(name)?.[1])
    if (base < current) fs.rmSync(join(directory, name), { force: true })
    // LMDB falls back on its previous commit, without a word, if the page that names the latest is damaged.
    if (base > current) throw outdatedTable(directory, name, current)
  }
}

/**
 * How many of a journal's records came through a restart of the machine whole. The system writes unflushed pages in
 * any order, so a record may be on disk without its blocks; everything from the first such record on has to go.
 */
function survivors(records: readonly JournalRecord[], packs: PackFiles): number {
  const flushed = records.reduce((greatest, record) => Math.max(greatest, record.flushed), 0)
  const first = records.findIndex(
    ({ number, blocks }) =>
      number > flushed && blocks.some(([key, location]) => location && packs.readNow(key, location) === undefined),
  )
  return first === -1 ? records.length : first
}
