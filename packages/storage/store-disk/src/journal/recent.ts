import type { Location } from '../packs/location.ts'
import { noRecentData, type RecentData } from '../tables/frozen-data.ts'
import type { DataChange, Update } from './record.ts'

/** The changes of one record, and the way to those after it. */
interface Moment {
  readonly data: readonly DataChange[]
  next?: Moment
}

/** The recent data of one moment, in which the changes of a large update are set before it takes the lock. */
export interface Draft {
  readonly of: Recent
  readonly after: Moment
  readonly data: RecentData
  /** Those that the update changes. */
  readonly keys: Set<string>
}

/** What the records of one journal add up to. It outranks the tables. Null is a deletion. */
export class Recent {
  data: RecentData = noRecentData()
  readonly blocks: Map<string, Location | null> = new Map()
  /** The keys of `blocks` that the block table may not have yet. */
  readonly unfolded: Set<string> = new Set()
  /** The keys of `data` that the data table has already, and that no record has changed since. */
  readonly folded: Set<string> = new Set()
  /** The size of the blocks that the records have placed or stamped. */
  packBytes = 0
  /** For each pack that the journal names, the last record that does. */
  readonly #packUse = new Map<number, number>()
  #latest: Moment = { data: [] }

  /** It takes no time, since the copy shares what it does not change. */
  draft(): Draft {
    return { of: this, after: this.#latest, data: this.data.clone(), keys: new Set() }
  }

  /** A `draft` that has the update's changes takes the place of the data, once it has those that came between. */
  apply({ data, blocks }: Update, number: number, draft?: Draft): void {
    if (draft?.of === this) {
      for (let between = draft.after.next; between; between = between.next)
        for (const [key, value] of between.data) if (!draft.keys.has(key)) draft.data.set(key, value ?? null)
      this.data = draft.data
    } else for (const [key, value] of data) this.data.set(key, value ?? null)
    if (this.folded.size > 0) for (const [key] of data) this.folded.delete(key)
    this.#latest.next = { data }
    this.#latest = this.#latest.next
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
