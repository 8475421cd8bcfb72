import type { PackFiles } from '../packs/pack-files.ts'
import type { JournalRecord } from './record.ts'

/**
 * How many of a journal's records came through a restart of the machine whole. The system writes unflushed pages in
 * any order, so a record may be on disk without its blocks; everything from the first such record on has to go.
 */
export function survivors(records: readonly JournalRecord[], packs: PackFiles): number {
  const flushed = records.reduce((greatest, record) => Math.max(greatest, record.flushed), 0)
  const first = records.findIndex(
    ({ number, blocks }) =>
      number > flushed && blocks.some(([key, location]) => location && packs.readNow(key, location) === undefined),
  )
  return first === -1 ? records.length : first
}
