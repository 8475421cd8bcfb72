import fs from 'node:fs'
import { join } from 'node:path'
import type { AbortOptions } from '@hashloom/interface'
import { ABORT } from 'lmdb'
import { Fold, type FoldStep } from './journal/fold.ts'
import { Journal } from './journal/journal.ts'
import { type Draft, Recent } from './journal/recent.ts'
import type { JournalRecord, Update } from './journal/record.ts'
import type { Location } from './packs/location.ts'
import type { PackFiles } from './packs/pack-files.ts'
import type { PolledLock } from './sharing/polled-lock.ts'
import { getLocation } from './tables/block-table.ts'
import { getValue } from './tables/data-table.ts'
import { FrozenData, noRecentData } from './tables/frozen-data.ts'
import type { Tables } from './tables/tables.ts'

/** Set, in the journal, just before the tables are replaced under processes that have them open. */
const SWAPPED = 's/swapped'
/** The packs that some process is waiting to claim, so that it can rewrite them. */
export const WANTED_PACKS = 's/wanted-packs'

export interface StateParts {
  readonly directory: string
  readonly tables: Tables
  readonly packs: PackFiles
  readonly writeLock: PolledLock
}

/** What the tables lack: the sum of the current journal. */
export interface Backlog {
  readonly records: number
  readonly dataKeys: number
  readonly blocks: number
  readonly journalBytes: number
  readonly packBytes: number
}

/**
 * The repository's ordered data and block index: two LMDB tables, under a journal of recent updates that every process
 * follows in memory. A commit is one append to the journal, under the write lock; a read takes no lock. From time to
 * time the journal is ended and folded into the tables. The tables are therefore never written without a flush, and a
 * power cut can cost only the unflushed end of the journal.
 */
export class State {
  /** Counts the updates of other processes that this one has seen. */
  foreignUpdates = 0
  /** The last record known to be on disk, with its blocks. */
  flushed = 0
  /** The last record that the tables hold. */
  base = -1
  journal!: Journal
  recent!: Recent
  fold!: Fold
  /** The views that are open. Each keeps the pages of its moment from being reused. */
  readonly views: Set<FrozenData> = new Set()
  /** Another process has asked for packs since the writer last looked. */
  packsWanted = false
  readonly #parts: StateParts
  /** The tables may have been replaced. */
  #swapped = false

  /** It has opened the journal, and read none of it: `recover` does that. */
  constructor(parts: StateParts) {
    this.#parts = parts
    this.switchJournal()
  }

  /** The number of the last record. */
  get last(): number {
    return this.journal.last
  }

  get backlog(): Backlog {
    return {
      records: this.last - this.base,
      dataKeys: this.recent.data.size,
      blocks: this.recent.blocks.size,
      journalBytes: this.journal.size,
      packBytes: this.recent.packBytes,
    }
  }

  /** Catches up with other processes. Reads call it first; when nothing has changed it costs one system call. */
  refresh(): void {
    do this.apply(this.journal.read())
    while (this.journal.ended && this.switchJournal())
    if (this.#swapped) this.#follow(false)
  }

  /** Closes the tables that have been replaced, unless a view still reads them. */
  closeRetired(): void {
    this.#parts.tables.closeRetired((table) => [...this.views].some((view) => view.reads(table)))
  }

  /** Puts the tables' copies in their place, in every process. False if they are no longer those of `base`. */
  swapTables(
    base: number,
    openLock: PolledLock,
    check: () => void,
    options?: AbortOptions,
  ): boolean | Promise<boolean> {
    const { tables, writeLock } = this.#parts
    return writeLock.run(() => {
      if (this.#onLatest(() => this.base !== base)) return false
      try {
        openLock.runNow(() => {
          this.append({ data: [[SWAPPED, new Uint8Array(0)]], blocks: [] })
          this.#swapped = true
          check()
          tables.swap()
        })
      } finally {
        this.#follow(true)
      }
      return true
    }, options)
  }

  /** Runs `work` on the latest state, with every other writer locked out. It is a promise only if it has to wait. */
  locked<T>(work: () => T, options?: AbortOptions): T | Promise<T> {
    return this.#parts.writeLock.run(() => this.#onLatest(work), options)
  }

  /** Inside `locked`. Returns the record's number. */
  append(update: Update, draft?: Draft): number {
    this.journal.append(update, this.flushed)
    this.recent.apply(update, this.last, draft)
    return this.last
  }

  /** Moves the journal into the tables, if `due` still says so under the lock. */
  checkpoint(due: () => boolean, options?: AbortOptions): void | Promise<void> {
    this.#parts.tables.forgetDeadReaders()
    return this.#parts.writeLock.run(() => {
      this.#onLatest(() => due() && this.append({ data: [], blocks: [], end: true }))
      this.#onLatest(() => {})
    }, options)
  }

  /** Does a step of `fold` while writes go on, unless somebody has finished that fold meanwhile. Flush first. */
  foldAhead(fold: Fold, step: FoldStep, options?: AbortOptions): void | Promise<void> {
    return this.#parts.writeLock.run(() => this.#onLatest(() => void (fold === this.fold && step.run()), true), options)
  }

  /** Flushes every record read so far, whoever wrote it, and the blocks that they name. */
  async flush(): Promise<void> {
    const upTo = this.last
    const results = await Promise.allSettled([
      ...this.#parts.packs.flush(this.recent.packsAfter(this.flushed)),
      this.journal.flush(),
    ])
    for (const result of results) if (result.status === 'rejected') throw result.reason
    this.flushed = Math.max(this.flushed, upTo)
  }

  get(key: string): Uint8Array | undefined {
    const recent = this.recent.data.get(key)
    return recent === undefined ? getValue(this.#parts.tables.data, key) : (recent ?? undefined)
  }

  locate(key: string): Location | undefined {
    const recent = this.recent.blocks.get(key)
    return recent === undefined ? getLocation(this.#parts.tables.blocks, key) : (recent ?? undefined)
  }

  /** The latest data, frozen. Not for use inside `locked`. */
  view(): FrozenData {
    for (;;) {
      const { data } = this.#parts.tables
      const base = this.base
      const transaction = data.useReadTransaction()
      // Had the tables moved on before the transaction began, the end of the journal would be seen now.
      try {
        this.refresh()
        if (base === this.base) return new FrozenData(data, transaction, this.recent.data, this.views)
      } catch (error) {
        transaction.done()
        throw error
      }
      transaction.done()
    }
  }

  /** The data table alone, frozen, without what the journal adds. */
  tableView(): FrozenData {
    const { data } = this.#parts.tables
    data.resetReadTxn()
    return new FrozenData(data, data.useReadTransaction(), noRecentData(), this.views)
  }

  /** Takes in records that another process, or an earlier one, has written. */
  apply(records: readonly JournalRecord[]): void {
    for (const record of records) {
      this.recent.apply(record, record.number)
      if (record.data.some(([key]) => key[0] !== 's')) this.foreignUpdates++
      else {
        this.#swapped ||= record.data.some(([key]) => key === SWAPPED)
        this.packsWanted ||= record.data.some(([key]) => key === WANTED_PACKS)
      }
    }
  }

  /** Moves to the journal that follows the tables. False if that is the current one. */
  switchJournal(): boolean {
    const { directory, tables, packs } = this.#parts
    const base = tables.base()
    if (base === this.base) return false
    const previous = this.journal as Journal | undefined
    this.journal = new Journal(join(directory, `journal-${base}`), base)
    if (previous?.last !== base) {
      this.foreignUpdates++
      this.packsWanted = true
    }
    this.base = base
    this.flushed = Math.max(this.flushed, base)
    this.recent = new Recent()
    this.fold = new Fold(tables, this.recent)
    tables.blocks.resetReadTxn()
    packs.closeAll()
    previous?.close()
    if (previous !== undefined) fs.rmSync(previous.path, { force: true })
    // If another process has folded and deleted that journal too, opening it has only made an empty file.
    this.switchJournal()
    return true
  }

  close(): void {
    for (const view of this.views) view.release()
    this.journal.close()
  }

  /** Under the write lock. What `work` writes to the data table is committed only with `keep`. */
  #onLatest<T>(work: () => T, keep = false): T {
    for (;;) {
      let result: { value: T } | undefined
      try {
        const { data } = this.#parts.tables
        data.transactionSync(() => {
          this.refresh()
          if (this.#swapped) this.#follow(true)
          // This is the transaction of a table that has been replaced.
          if (data !== this.#parts.tables.data) return ABORT
          this.journal.dropTail()
          // Whoever finds the journal ended folds it, so it does not matter if the one who ended it has died.
          if (this.journal.ended) return this.#foldStep()
          result = { value: work() }
          return keep ? undefined : ABORT
        })
      } catch (error) {
        if (keep || this.journal.ended) this.fold.startOver()
        throw error
      }
      if (result !== undefined) return result.value
    }
  }

  #follow(patient: boolean): void {
    if (!this.#parts.tables.follow(patient)) return
    this.#swapped = false
    this.fold.forgetEarlyRows()
  }

  #foldStep(): void {
    if (this.fold.runsAhead) {
      this.#parts.packs.flushNow(this.recent.packsAfter(this.flushed))
      this.journal.flushNow()
    }
    this.fold.step(this.last)
  }
}
