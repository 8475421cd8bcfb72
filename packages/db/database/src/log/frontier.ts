import { hashOfOrder, ROW } from '../storage/layout.ts'
import { keysOf, type Rows } from '../storage/rows.ts'

/** A new entry names no more heads than this, so that a flood of heads cannot push it past the block limit. */
const MAX_PARENTS = 256
/** OrbitDB's number, so that the same writes give the same hashes. */
const REFS = 16

/** The heads and the newest entries, in memory from one commit to the next. */
export class Frontier {
  /** Hash → order. */
  readonly heads: Map<string, string>
  /** Hashes, newest first. Known only while each new entry descends from all others. */
  #newest: string[] | undefined
  #refs = REFS

  private constructor(orders: readonly string[]) {
    this.heads = new Map(orders.map((order) => [hashOfOrder(order), order]))
  }

  static async load(rows: Rows): Promise<Frontier> {
    return new Frontier(await keysOf(rows.scan(ROW.head)))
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

  /** Call it after the entry's parents have been taken out of `heads`. */
  add(hash: string, order: string): void {
    this.#newest = this.heads.size === 0 && this.#newest ? [hash, ...this.#newest.slice(0, this.#refs)] : undefined
    this.heads.set(hash, order)
  }
}
