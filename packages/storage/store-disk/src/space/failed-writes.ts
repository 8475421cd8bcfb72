import fs from 'node:fs'
import { Journal } from '../journal/journal.ts'
import { PackUsage } from '../packs/usage.ts'
import type { Store } from '../store.ts'
import { locationPage } from '../tables/block-table.ts'

/**
 * Cuts off what failed writes have left at the ends of packs: bytes that neither the index nor any record of the journal
 * names. That needs no record of its own, so it makes room where there is no reserve, as in a repository that version
 * 0.1.0 has filled.
 */
export function dropFailedWrites({ state, tables, writeLock, packs, claims }: Store): void | Promise<void> {
  function drop(): void {
    state.refresh()
    const usage = new PackUsage()
    for (let page = locationPage(tables.blocks); page.length > 0; page = locationPage(tables.blocks, page.at(-1)![0])) {
      for (const [key, location] of page) usage.add(key, location)
    }
    const journal = new Journal(state.journal.path, state.base)
    const changes = journal.read().flatMap(({ blocks }) => blocks)
    journal.close()
    for (const [key, location] of changes) if (location !== undefined) usage.add(key, location)
    const longer = claims.unclaimed(packs.list()).filter((pack) => packs.size(pack) > usage.end(pack))
    for (const pack of longer) fs.truncateSync(packs.path(pack), usage.end(pack))
  }
  return writeLock.run(() => tables.exclusive(drop))
}
