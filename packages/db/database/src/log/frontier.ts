import { hashOfOrder, NOTHING, ROW } from '../storage/layout.ts'
import { keysOf, type Overlay, type Rows } from '../storage/rows.ts'

/** A new entry names no more heads than this, so that a flood of heads cannot push it past the block limit. */
const MAX_PARENTS = 256
/** OrbitDB's number, so that the same writes give the same hashes. */
const REFS = 16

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

/** The heads and the newest entries, in memory from one commit to the next. */
export class Frontier {
  /** Hash → order. */
  readonly heads: Map<string, string>
  /** The order of the newest entry. */
  #last: string | undefined
  /** Hashes, newest first. Known only while each new entry descends from all others. */
  #newest: string[] | undefined
  #refs = REFS

  private constructor(orders: readonly string[]) {
    this.#last = orders[0]
    this.heads = new Map(orders.map((order) => [hashOfOrder(order), order]))
  }

  static async load(rows: Rows): Promise<Frontier> {
    return new Frontier(await headOrders(rows))
  }

  /** What the next entry names. */
  async links(rows: Rows, refs: number = REFS): Promise<{ next: string[]; refs: string[] }> {
    const { size } = this.heads
    const next = size === 1 ? [...this.heads.keys()] : [...this.heads.values()].sort().reverse().map(hashOfOrder)
    // The newest entries of the log need not be ancestors of an entry that leaves heads out.
    if (size > MAX_PARENTS) return { next: next.slice(0, MAX_PARENTS), refs: [] }
    if (refs !== this.#refs) [this.#refs, this.#newest] = [refs, undefined]
    this.#newest ??= (await keysOf(rows.scan(ROW.order, { reverse: true, limit: size + refs }))).map(hashOfOrder)
    return { next, refs: this.#newest.slice(size) }
  }

  /** `replaced` are those of the entry's parents that were heads. */
  add(rows: Overlay, hash: string, order: string, replaced: readonly { readonly hash: string }[]): void {
    const last = this.#last
    for (const parent of replaced) {
      const former = this.heads.get(parent.hash)
      if (former !== undefined && former !== last) rows.set(ROW.head + former, undefined)
      this.heads.delete(parent.hash)
    }
    if (last !== undefined && order < last) rows.set(ROW.head + order, NOTHING)
    else {
      if (last !== undefined && this.heads.size > 0 && this.heads.has(hashOfOrder(last)))
        rows.set(ROW.head + last, NOTHING)
      this.#last = order
    }
    this.#newest = this.heads.size === 0 && this.#newest ? [hash, ...this.#newest.slice(0, this.#refs)] : undefined
    this.heads.set(hash, order)
  }
}
