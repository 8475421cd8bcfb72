import { LOCATION_SIZE } from '../packs/location.ts'
import { setLocations } from '../tables/block-table.ts'
import { decodeSum, encodeSum, isSummed, SUM, shareOf, sumOfRows } from '../tables/data-sum.ts'
import { getValue, setValue } from '../tables/data-table.ts'
import { TRANSACTION_KEYS } from '../tables/lmdb.ts'
import { BASE, type Tables } from '../tables/tables.ts'
import type { Recent } from './recent.ts'
import type { BlockChange, DataChange } from './record.ts'

/** A part of a fold that can be done before the journal ends. */
export interface FoldStep {
  readonly table: 'data' | 'blocks'
  /** The size of the rows that it sets. Zero if it only deletes. */
  readonly bytes: number
  /** Inside the data table's transaction. */
  run(): void
}

/** Collects keys into steps. Deletions go apart, since they come first and free the pages that the rest needs. */
class Steps {
  readonly all: FoldStep[] = []
  readonly #open: ({ keys: string[]; bytes: number } | undefined)[] = [undefined, undefined]
  readonly #table: FoldStep['table']
  readonly #size: number
  readonly #run: (keys: readonly string[]) => void

  constructor(table: FoldStep['table'], size: number, run: (keys: readonly string[]) => void) {
    this.#table = table
    this.#size = size
    this.#run = run
  }

  /** `bytes` is zero for a deletion. */
  add(key: string, bytes: number): void {
    const kind = Math.sign(bytes)
    if ((this.#open[kind]?.keys.length ?? this.#size) === this.#size) {
      const keys: string[] = []
      const step = { table: this.#table, keys, bytes: 0, run: () => this.#run(keys) }
      this.#open[kind] = step
      this.all.push(step)
    }
    this.#open[kind]!.keys.push(key)
    this.#open[kind]!.bytes += bytes
  }
}

/**
 * Moves one journal into the tables. The journal outranks them until the last step, so a crash between steps does no
 * harm, and nor does another process doing the same ones. A row may get there early only while a flushed record names
 * its key, or a power cut could take the record and leave the row.
 */
export class Fold {
  readonly #tables: Tables
  readonly #recent: Recent
  /** The key at which the next step starts. */
  #next: string | undefined

  constructor(tables: Tables, recent: Recent) {
    this.#tables = tables
    this.#recent = recent
  }

  /** Whether a step is to come that puts rows in a table ahead of the last one, so that the journal must be flushed. */
  get runsAhead(): boolean {
    return this.#next === undefined && (this.#recent.blocks.size > 0 || this.#recent.data.size > TRANSACTION_KEYS)
  }

  /** Inside the data table's transaction, once the journal has ended at record `last`. */
  step(last: number): void {
    this.#setBlocks([...this.#recent.unfolded])
    const rows: DataChange[] = []
    let next: string | undefined
    for (const [key, value] of this.#recent.data.entries(this.#next)) {
      if (rows.length === TRANSACTION_KEYS) {
        next = key
        break
      }
      if (!this.#recent.folded.has(key)) rows.push([key, value ?? undefined])
    }
    if (next === undefined) rows.push([BASE, Buffer.from(String(last))])
    this.#setData(rows)
    this.#next = next
  }

  /** After a transaction has failed, whose rows may have been counted as done. */
  startOver(): void {
    this.#next = undefined
    this.#recent.folded.clear()
  }

  /** After the tables have been replaced by copies, which may lack the rows that went ahead. */
  forgetEarlyRows(): void {
    this.startOver()
    for (const key of this.#recent.blocks.keys()) this.#recent.unfolded.add(key)
  }

  /** The block table's part of the fold so far, `size` keys at a time. */
  blockSteps(size: number): FoldStep[] {
    const { blocks, unfolded } = this.#recent
    const steps = new Steps('blocks', size, (keys) => this.#setBlocks(keys))
    for (const key of [...unfolded].sort()) steps.add(key, blocks.get(key) ? key.length + LOCATION_SIZE : 0)
    return steps.all
  }

  /** Likewise the data table's. Each step sets the latest values, so it undoes nothing that another process has set. */
  dataSteps(size: number): FoldStep[] {
    const recent = this.#recent
    const steps = new Steps('data', size, (keys) => {
      this.#setData(keys.map((key) => [key, recent.data.get(key) ?? undefined]))
      for (const key of keys) recent.folded.add(key)
    })
    recent.data.forEachPair((key, value) => {
      if (!recent.folded.has(key)) steps.add(key, value ? key.length + value.length : 0)
    })
    return steps.all
  }

  #setData(rows: readonly DataChange[]): void {
    const { data } = this.#tables
    let sum = decodeSum(getValue(data, SUM)) ?? sumOfRows(data)
    for (const [key, value] of rows) {
      if (isSummed(key)) sum += shareOf(key, value) - shareOf(key, getValue(data, key))
      setValue(data, key, value)
    }
    setValue(data, SUM, encodeSum(sum))
  }

  #setBlocks(keys: readonly string[]): void {
    const { blocks, unfolded } = this.#recent
    setLocations(
      this.#tables.blocks,
      keys.map((key): BlockChange => [key, blocks.get(key) ?? undefined]),
    )
    for (const key of keys) unfolded.delete(key)
  }
}
