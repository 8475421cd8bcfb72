import { OpenFile } from '../file.ts'
import type { BlockChange } from '../journal/record.ts'
import { LOCATION_SIZE, type Location, readLocation, writeLocation } from '../packs/location.ts'
import type { PackFiles } from '../packs/pack-files.ts'
import { scanPack } from '../packs/record.ts'
import { type Table, TRANSACTION_KEYS } from './lmdb.ts'

/** Present once the table is complete. No multihash starts with a zero: that is the identity, which is never stored. */
const COMPLETE = '\0complete'
const FIRST_KEY = '\x01'
const PAGE = 512
const [STEPS, LEAST_STEP] = [8, 2048]
const REBUILD_BATCH = 16_384

export function getLocation(table: Table, key: string): Location | undefined {
  const value = table.getBinaryFast(key)
  return value === undefined ? undefined : readLocation(value, 0)
}

/** Flushed, but not atomic. */
export function setLocations(table: Table, changes: BlockChange[]): void {
  const value = Buffer.alloc(LOCATION_SIZE)
  changes.sort((a, b) => (a[0] < b[0] ? -1 : a[0] > b[0] ? 1 : 0))
  // The keys are scattered, so one transaction for all would copy every page, and leave a file of twice the size.
  const step = Math.min(TRANSACTION_KEYS, Math.max(LEAST_STEP, Math.ceil(changes.length / STEPS)))
  for (let start = 0; start < changes.length; start += step) {
    table.transactionSync(() => {
      for (const [key, location] of changes.slice(start, start + step)) {
        if (location === undefined) table.removeSync(key)
        else table.putSync(key, writeLocation(location, value, 0))
      }
    })
  }
}

/** The next few blocks in key order. An empty page is the end. */
export function locationPage(table: Table, after: string = FIRST_KEY): [string, Location][] {
  const rows = table.getRange({ start: after, exclusiveStart: true, limit: PAGE })
  return Array.from(rows, ({ key, value }) => [key, readLocation(value as Buffer, 0)])
}

export function isComplete(table: Table): boolean {
  table.resetReadTxn()
  return table.doesExist(COMPLETE)
}

/** Under the lock: fills a table that is new, or was deleted, from the packs. Deleted blocks may come back. */
export function completeBlockTable(table: Table, packs: PackFiles): void {
  if (isComplete(table)) return
  const found: BlockChange[] = []
  const all = packs.list()
  packs.flushNow(all)
  for (const pack of all) {
    const file = new OpenFile(packs.path(pack), 'read')
    try {
      for (const { key, bytes, offset } of scanPack(file, packs.reduce)) {
        found.push([key, { pack, offset, size: bytes.length, stamp: 0 }])
        if (found.length === REBUILD_BATCH) setLocations(table, found.splice(0))
      }
    } finally {
      file.close()
    }
  }
  setLocations(table, found)
  table.transactionSync(() => void table.putSync(COMPLETE, new Uint8Array(1)))
}
