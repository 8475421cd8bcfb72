import type { Location } from '../packs/location.ts'
import { noRecentData, type RecentData } from '../tables/frozen-data.ts'
import type { Update } from './record.ts'

/** What the records of one journal add up to. It outranks the tables. Null is a deletion. */
export class Recent {
  readonly data: RecentData = noRecentData()
  readonly blocks: Map<string, Location | null> = new Map()
  /** The keys of `blocks` that the block table may not have yet. */
  readonly unfolded: Set<string> = new Set()
  /** The size of the blocks that the records have placed or stamped. */
  packBytes = 0
  /** For each pack that the journal names, the last record that does. */
  readonly #packUse = new Map<number, number>()

  apply({ data, blocks }: Update, number: number): void {
    for (const [key, value] of data) this.data.set(key, value ?? null)
    for (const [key, location] of blocks) {
      this.blocks.set(key, location ?? null)
      this.unfolded.add(key)
      if (location === undefined) continue
      this.#packUse.set(location.pack, number)
      this.packBytes += location.size
    }
  }

  /** The packs that a record after `number` names. */
  packsAfter(number: number): number[] {
    return [...this.#packUse].filter(([, last]) => last > number).map(([pack]) => pack)
  }
}
