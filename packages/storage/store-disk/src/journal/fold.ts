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

/** Deletions first, and apart, since they free the pages that the rest needs. */
function inSteps(keys: readonly string[], changes: { get(key: string): unknown }, size: number): string[][] {
  const parts = [keys.filter((key) => changes.get(key) === null), keys.filter((key) => changes.get(key) !== null)]
  return parts.flatMap((part) =>
    Array.from({ length: Math.ceil(part.length / size) }, (_, step) => part.slice(step * size, (step + 1) * size)),
  )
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
  /** The rows of the data table that are there already. */
  readonly #early = new Map<string, Uint8Array | null>()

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
      if (this.#early.get(key) !== value) rows.push([key, value ?? undefined])
    }
    if (next === undefined) rows.push([BASE, Buffer.from(String(last))])
    this.#setData(rows)
    this.#next = next
  }

  /** After a transaction has failed, whose rows may have been counted as done. */
  startOver(): void {
    this.#next = undefined
    this.#early.clear()
  }

  /** After the tables have been replaced by copies, which may lack the rows that went ahead. */
  forgetEarlyRows(): void {
    this.startOver()
    for (const key of this.#recent.blocks.keys()) this.#recent.unfolded.add(key)
  }

  /** The block table's part of the fold so far, `size` keys at a time. */
  blockSteps(size: number): FoldStep[] {
    const { blocks, unfolded } = this.#recent
    return inSteps([...unfolded].sort(), blocks, size).map((keys) => ({
      table: 'blocks',
      bytes: keys.reduce((sum, key) => sum + (blocks.get(key) ? key.length + LOCATION_SIZE : 0), 0),
      run: () => this.#setBlocks(keys),
    }))
  }

  /** Likewise the data table's. */
  dataSteps(size: number): FoldStep[] {
    const { data } = this.#recent
    const due = data.keysArray().filter((key) => this.#early.get(key) !== data.get(key))
    return inSteps(due, data, size).map((keys) => ({
      table: 'data',
      bytes: keys.reduce((sum, key) => sum + (data.get(key) ? key.length + data.get(key)!.length : 0), 0),
      run: () => {
        this.#setData(keys.map((key) => [key, data.get(key) ?? undefined]))
        for (const key of keys) this.#early.set(key, data.get(key) ?? null)
      },
    }))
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
