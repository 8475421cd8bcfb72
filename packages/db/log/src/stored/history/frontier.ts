import type { Ordered } from '@hashloom/clock'
import { hashOfOrder, newestNeeded, orderOf, type Placement, parseOrder, placeEntry } from '../../rules.ts'
import { NOTHING, ROW } from '../storage/layout.ts'
import { keysOf, type Overlay, type Rows } from '../storage/rows.ts'

/** The orders of the heads, newest first. */
export async function headOrders(rows: Rows, limit?: number): Promise<string[]> {
  const newest = (): Promise<string[]> => keysOf(rows.scan(ROW.order, { reverse: true, limit: 1 }))
  for (let [before] = await newest(); ; ) {
    const others = await keysOf(rows.scan(ROW.head, { reverse: true, limit }))
    const [after] = await newest()
    // Otherwise a commit has come between the reads.
    if (after === before) return after === undefined ? [] : [after, ...others]
    before = after
  }
}

/** The heads and the newest entries, kept in memory from one commit to the next, so that a write need not read them. */
export class Frontier {
  /** By hash. */
  readonly heads: Map<string, Ordered>
  /** The newest entry. It is always a head, and has no row among the heads. */
  #last: { readonly hash: string; readonly order: string } | undefined
  /** The hashes of the newest entries, newest first. Known only while each new entry descends from all others. */
  #newest: string[] | undefined
  /** How many of them are wanted. */
  #limit = 0

  private constructor(orders: readonly string[]) {
    const [order] = orders
    this.#last = order === undefined ? undefined : { hash: hashOfOrder(order), order }
    this.heads = new Map(orders.map((order) => [hashOfOrder(order), parseOrder(order)]))
  }

  static async load(rows: Rows): Promise<Frontier> {
    return new Frontier(await headOrders(rows))
  }

  /** Whether it has as many of the newest entries as the next one needs. While nobody else writes, it has. */
  knowsNewest(referencesCount: number): boolean {
    return this.#newest !== undefined && this.#limit === newestNeeded(this.heads.size, referencesCount)
  }

  async readNewest(rows: Rows, referencesCount: number): Promise<void> {
    const limit = newestNeeded(this.heads.size, referencesCount)
    this.#newest = limit === 0 ? [] : (await keysOf(rows.scan(ROW.order, { reverse: true, limit }))).map(hashOfOrder)
    this.#limit = limit
  }

  /** Where the next entry goes, once it knows the newest. */
  placeNext(): Placement {
    return placeEntry([...this.heads.values()], this.#newest!)
  }

  /** Makes a new entry a head. `replaced` are those of its parents that were heads. */
  add(rows: Overlay, { hash, clock }: Ordered, order: string, replaced: readonly { readonly hash: string }[]): void {
    const last = this.#last
    for (const parent of replaced) {
      const former = this.heads.get(parent.hash)
      if (former !== undefined && former.hash !== last?.hash) rows.set(ROW.head + orderOf(former), undefined)
      this.heads.delete(parent.hash)
    }
    if (last !== undefined && order < last.order) rows.set(ROW.head + order, NOTHING)
    else {
      if (last !== undefined && this.heads.has(last.hash)) rows.set(ROW.head + last.order, NOTHING)
      this.#last = { hash, order }
    }
    if (this.heads.size > 0) this.#newest = undefined
    else if (this.#newest && this.#newest.unshift(hash) > this.#limit) this.#newest.pop()
    this.heads.set(hash, { hash, clock })
  }
}
