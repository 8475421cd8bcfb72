import type { Query } from '../indexes/api.ts'
import type { Catalog, Moment } from '../indexes/catalog.ts'
import type { Plan } from '../indexes/plan.ts'
import type { Found } from '../indexes/records.ts'
import { type Match, matches, matchingKeys } from '../indexes/scan.ts'
import { countOf } from '../range.ts'
import { sameValue } from '../values.ts'
import type { Progress, Touched, Tracker } from './hub.ts'

/** What the trackers of a list and of a count share: the plan, and the making of its index. */
abstract class QueryTracker {
  protected readonly catalog: Catalog
  protected readonly limit: number
  readonly #name: string | null
  readonly #query: Query
  #mended = false
  protected plan: Plan | undefined

  constructor(catalog: Catalog, name: string | null, query: Query) {
    this.catalog = catalog
    this.limit = countOf(query.limit)
    this.#name = name
    this.#query = query
  }

  /** Runs `read` with the plan as it is in `state`, since the index may have been replaced since the last read. */
  protected async planned(state: Moment, read: (plan: Plan) => Promise<boolean>): Promise<Progress> {
    const plan = await this.catalog.plan(state, this.#name, this.#query, !this.#mended)
    this.#mended = plan === undefined
    if (plan === undefined) return () => this.catalog.mend(this.#name!)
    const changed = await read(plan)
    this.plan = plan
    return changed
  }

  protected rowOf({ key, item, terms }: Touched): string | undefined {
    if (item === undefined) return undefined
    const plan = this.plan!
    const id = plan.index?.id
    if (!terms.has(id)) terms.set(id, plan.terms(key, item.value))
    return plan.place(key, item.value, terms.get(id))
  }
}

/** The first `limit` records of a query. */
export class ListTracker extends QueryTracker implements Tracker<readonly Found[]> {
  #rows: string[] = []
  #keys: string[] = []
  #items: Found[] = []
  readonly #held = new Map<string, Match>()
  /** Records after this row are not held. Undefined if all are. */
  #edge: string | undefined

  result(): readonly Found[] {
    return this.#items.slice()
  }

  update(state: Moment, touched: readonly Touched[] | undefined): Progress | Promise<Progress> {
    if (touched === undefined) return this.planned(state, (plan) => this.#read(state, plan, undefined))
    let changed = false
    for (const record of touched) changed = this.#take(record) || changed
    while (this.#rows.length > this.limit) this.#delete(this.#rows.length - 1)
    const full = this.#rows.length === this.limit
    if (full) this.#edge = this.#rows.at(-1)
    if (full || this.#edge === undefined) return changed
    // The list has lost a record, and the one that moves up is in the index.
    return this.planned(state, async (plan) => {
      await this.#read(state, plan, plan.index?.id === this.plan!.index?.id ? this.#edge : undefined)
      return true
    })
  }

  /** Fills the list from after a row, or afresh. Resolves to whether that changed it. */
  async #read(state: Moment, plan: Plan, after: string | undefined): Promise<boolean> {
    const room = this.limit - (after === undefined ? 0 : this.#items.length)
    const found: Match[] = []
    for await (const match of room > 0 ? matches(this.catalog.records, state, plan, after) : []) {
      const held = this.#held.get(match.key)?.item
      if (found.push(held && sameValue(held, match.item) ? { ...match, item: held } : match) >= room) break
    }
    const changed = found.length !== this.#items.length || found.some(({ item }, at) => item !== this.#items[at])
    if (after === undefined) {
      this.#rows = []
      this.#keys = []
      this.#items = []
      this.#held.clear()
    }
    for (const match of found) this.#insert(this.#rows.length, match)
    this.#edge = found.length < room ? undefined : this.#rows.at(-1)
    return changed
  }

  /** Answers whether the record changed the list. */
  #take(record: Touched): boolean {
    const { key, item } = record
    const held = this.#held.get(key)
    if (held !== undefined && sameValue(held.item, item)) return false
    const row = this.limit > 0 ? this.rowOf(record) : undefined
    if (held !== undefined) this.#delete(this.#position(held.row))
    if (row === undefined || (this.#edge !== undefined && this.plan!.compare(row, this.#edge) > 0)) {
      return held !== undefined
    }
    this.#insert(this.#position(row), { row, key, item: item! })
    return true
  }

  #insert(at: number, match: Match): void {
    this.#rows.splice(at, 0, match.row)
    this.#keys.splice(at, 0, match.key)
    this.#items.splice(at, 0, match.item)
    this.#held.set(match.key, match)
  }

  #delete(at: number): void {
    this.#rows.splice(at, 1)
    this.#items.splice(at, 1)
    this.#held.delete(this.#keys.splice(at, 1)[0]!)
  }

  /** Where `row` is, or would be. */
  #position(row: string): number {
    let low = 0
    for (let high = this.#rows.length; low < high; ) {
      const middle = (low + high) >>> 1
      if (this.plan!.compare(this.#rows[middle]!, row) < 0) low = middle + 1
      else high = middle
    }
    return low
  }
}

/** How many records a query has. It holds their keys, since a change does not say whether its record matched before. */
export class CountTracker extends QueryTracker implements Tracker<number> {
  #keys = new Set<string>()

  result(): number {
    return Math.min(this.#keys.size, this.limit)
  }

  update(state: Moment, touched: readonly Touched[] | undefined): Progress | Promise<Progress> {
    const before = this.result()
    if (touched === undefined) {
      return this.planned(state, async (plan) => {
        this.#keys = await matchingKeys(this.catalog.records, state, plan, Number.POSITIVE_INFINITY)
        return this.result() !== before
      })
    }
    for (const record of touched) {
      if (this.rowOf(record) === undefined) this.#keys.delete(record.key)
      else this.#keys.add(record.key)
    }
    return this.result() !== before
  }
}

/** One record. */
export function recordTracker({ records }: Catalog, key: string): Tracker<Found | null> {
  let held: Found | undefined
  function take(item: Found | undefined): boolean {
    if (sameValue(held, item)) return false
    held = item
    return true
  }
  return {
    result: () => held ?? null,
    update(state, touched) {
      if (touched === undefined) return records.get(state, key).then(take)
      const record = touched.find((record) => record.key === key)
      return record !== undefined && take(record.item)
    },
  }
}
