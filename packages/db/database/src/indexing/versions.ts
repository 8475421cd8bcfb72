import type { AbortOptions, KeyRange, Operation, Table, Version } from '@hashloom/interface'
import { hashOfOrder, ROW } from '../storage/layout.ts'
import type { Rows } from '../storage/rows.ts'
import type { Seal } from '../storage/tables.ts'

/** The order of the newest version that counts, and its operation if that is small. Empty if none counts. */
export type Current = [] | [order: string, operation?: Operation]

export interface Candidate {
  readonly order: string
  readonly counts: boolean
  readonly operation?: Operation | undefined
}

/**
 * The entries that touch each key. A key's first write is one row; a version moves to the key's history when it is
 * replaced. Versions that do not count are there too, since they may count as of other heads.
 */
export class Versions {
  readonly #rows: Rows
  readonly #seal: Seal
  readonly #current: Table<Current>

  constructor(rows: Rows, seal: Seal) {
    this.#rows = rows
    this.#seal = seal
    this.#current = seal.table(rows, ROW.index, 'k')
  }

  current(key: string): Promise<Current | undefined> {
    return this.#current.get(key)
  }

  keys(range: KeyRange, options?: AbortOptions): AsyncIterable<{ key: string; value: Current }> {
    return this.#current.range(range, options)
  }

  /** Newest first, and none newer than `last`. `current` must have been read before this is called. */
  async *candidates(key: string, current: Current, last?: string, options?: AbortOptions): AsyncGenerator<Candidate> {
    const [order, operation] = current
    let pending = order !== undefined && (last === undefined || order <= last) ? { order, operation } : undefined
    for await (const row of this.history(key).range({ lte: last, reverse: true }, options)) {
      if (pending !== undefined && pending.order >= row.key) {
        if (pending.order > row.key) yield { ...pending, counts: true }
        pending = undefined
      }
      yield { order: row.key, counts: row.value }
    }
    if (pending !== undefined) yield { ...pending, counts: true }
  }

  /** Resolves to whether it is now the newest. `inline` saves reads of the block; `fresh` is for a new entry. */
  async add(key: string, { order, operation }: Version, inline: boolean, fresh: boolean): Promise<boolean> {
    const [newest] = (await this.#current.get(key)) ?? []
    const wins = newest === undefined || newest < order
    if (!wins || !fresh) await this.history(key).set(order, true)
    if (!wins) return false
    if (newest !== undefined) await this.history(key).set(newest, true)
    await this.#current.set(key, inline ? [order, operation] : [order])
    return true
  }

  /** Records a version that does not count. Resolves to whether it was the newest. */
  async exclude(key: string, order: string): Promise<boolean> {
    const history = this.history(key)
    await history.set(order, false)
    const current = await this.#current.get(key)
    if (current === undefined) await this.#current.set(key, [])
    if (current?.[0] !== order) return false
    let previous: Current = []
    for await (const { key: older, value: counts } of history.range({ lt: order, reverse: true })) {
      if (!counts) continue
      previous = [older]
      break
    }
    await this.#current.set(key, previous)
    return true
  }

  /** Order → whether it counts. */
  history(key: string): Table<boolean> {
    return this.#seal.table(this.#rows, ROW.index, `h${key}`)
  }
}

export function versionOf(order: string, operation: Operation): Version {
  return { hash: hashOfOrder(order), order, operation }
}
