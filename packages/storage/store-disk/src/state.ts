import fs from 'node:fs'
import { join } from 'node:path'
import { outdatedTable } from './errors.ts'
import { Journal } from './journal/journal.ts'
import type { BlockChange, JournalRecord, Update } from './journal/record.ts'
import { survivors } from './journal/recovery.ts'
import { bootId } from './owner.ts'
import type { Location } from './packs/location.ts'
import type { PackFiles } from './packs/pack-files.ts'
import { completeBlockTable, getLocation, locationPage, setLocations } from './tables/block-table.ts'
import { addRow, decodeSum, encodeSum, isSummed, SUM, SUMMED, shareOf } from './tables/data-sum.ts'
import { getValue, restoreOrder, setValue, tableRows } from './tables/data-table.ts'
import { FrozenData, noRecentData, type RecentData } from './tables/frozen-data.ts'
import { type Lmdb, type Table, TRANSACTION_KEYS } from './tables/lmdb.ts'

/** The number of the last record that the tables hold. The current journal is named after it. */
const BASE = 's/base'
/** The boot during which the journal's unflushed records were written. */
const BOOT = 's/boot'

const STEP_KEYS = 512

export interface StateParts {
  readonly directory: string
  readonly lmdb: Lmdb
  readonly data: Table
  readonly blocks: Table
  readonly packs: PackFiles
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
 * follows in memory. A commit is one append to the journal, which LMDB's write lock guards. From time to time the
 * journal is sealed and folded into the tables. The tables are therefore never written without a flush, and a power
 * cut can cost only the unflushed end of the journal.
 */
export class State {
  /** Counts the updates of other processes that this one has seen. */
  foreignUpdates = 0
  /** The last record known to be on disk, with its blocks. */
  flushed = 0
  readonly #parts: StateParts
  readonly #views = new Set<FrozenData>()
  #journal!: Journal
  #base = -1
  #recentData: RecentData = noRecentData()
  #recentBlocks = new Map<string, Location | null>()
  /** Those of their keys that the block table may not have yet. */
  #unfolded = new Set<string>()
  /** For each pack that the journal names, the last record that does. */
  #packUse = new Map<number, number>()
  #packBytes = 0
  /** The key at which the next step of a fold starts. */
  #foldedTo: string | undefined

  constructor(parts: StateParts) {
    this.#parts = parts
  }

  /** Reads the journal and, if the machine has restarted since it was written, drops what did not reach the disk. */
  load(): void {
    const { directory, blocks, packs } = this.#parts
    const boot = bootId()
    const sameBoot = this.#exclusive(() => {
      completeBlockTable(blocks, packs)
      this.#switchJournal()
      for (const name of fs.readdirSync(directory)) {
        const base = Number(/^journal-(\d+)$/.exec(name)?.[1])
        if (base < this.#base) fs.rmSync(join(directory, name), { force: true })
        // LMDB falls back on its previous commit, without a word, if the page that names the latest is damaged.
        if (base > this.#base) throw outdatedTable(directory, name, this.#base)
      }
      const records = this.#journal.read()
      this.#journal.dropTail()
      const written = records.flatMap(({ data }) => data.filter(([key]) => key === BOOT)).at(-1)?.[1] ?? this.get(BOOT)
      const same = written !== undefined && Buffer.from(written).toString() === boot
      const count = same ? records.length : survivors(records, packs)
      if (count < records.length) {
        this.#journal.unread(records.slice(count))
        this.#journal.cut()
      }
      this.#applyAll(records.slice(0, count))
      return same
    })
    if (!sameBoot) this.locked(() => this.append({ data: [[BOOT, Buffer.from(boot)]], blocks: [] }))
  }

  /** The number of the last record. */
  get last(): number {
    return this.#journal.last
  }

  get backlog(): Backlog {
    return {
      records: this.last - this.#base,
      dataKeys: this.#recentData.size,
      blocks: this.#recentBlocks.size,
      journalBytes: this.#journal.size,
      packBytes: this.#packBytes,
    }
  }

  /** Catches up with other processes. Reads call it first; when nothing has changed it costs one system call. */
  refresh(): void {
    this.#applyAll(this.#journal.read())
    if (this.#journal.sealed) this.#exclusive(() => this.#catchUp())
  }

  /** Runs `work` on the latest state, with every other writer locked out. */
  locked<T>(work: () => T): T {
    for (;;) {
      let result: { value: T } | undefined
      try {
        this.#parts.data.transactionSync(() => {
          this.#catchUp()
          // Whoever finds the journal sealed folds it, so it does not matter if the one who sealed it has died.
          if (this.#journal.sealed) return this.#fold()
          result = { value: work() }
          return this.#parts.lmdb.ABORT
        })
      } catch (error) {
        // The step that failed may be one that was counted as done.
        this.#foldedTo = undefined
        throw error
      }
      if (result !== undefined) return result.value
    }
  }

  /** Inside `locked`. Returns the record's number. */
  append(update: Update): number {
    this.#journal.append(update, this.flushed)
    this.#apply(update, this.last)
    return this.last
  }

  /** Flushes the journal and moves it into the tables, if `due` still says so under the lock. */
  checkpoint(due: () => boolean): void {
    // A process that was killed in a read would keep LMDB from reusing pages until somebody next opens the table.
    for (const table of [this.#parts.data, this.#parts.blocks]) table.readerCheck()
    this.locked(() => due() && this.append({ data: [], blocks: [], seal: true }))
    this.locked(() => {})
  }

  /**
   * Steps that each do a little of the next fold, while writes go on. Flush before the first: a row of the table may run
   * ahead only while a flushed record of the journal outranks it.
   */
  foldAhead(): (() => void)[] {
    const [base, keys] = [this.#base, [...this.#unfolded].sort()]
    return Array.from({ length: Math.ceil(keys.length / STEP_KEYS) }, (_, step) => () => {
      const some = keys.slice(step * STEP_KEYS, (step + 1) * STEP_KEYS)
      this.locked(() => base === this.#base && this.#foldBlocks(some))
    })
  }

  /** Flushes every record read so far, whoever wrote it, and the blocks that they name. */
  async flush(): Promise<void> {
    const upTo = this.last
    const results = await Promise.allSettled([
      ...this.#parts.packs.flush(this.#unflushedPacks()),
      this.#journal.flush(),
    ])
    for (const result of results) if (result.status === 'rejected') throw result.reason
    this.flushed = Math.max(this.flushed, upTo)
  }

  get(key: string): Uint8Array | undefined {
    const recent = this.#recentData.get(key)
    return recent === undefined ? getValue(this.#parts.data, key) : (recent ?? undefined)
  }

  locate(key: string): Location | undefined {
    const recent = this.#recentBlocks.get(key)
    return recent === undefined ? getLocation(this.#parts.blocks, key) : (recent ?? undefined)
  }

  /** The latest data, frozen. Not for use inside `locked`. */
  view(): FrozenData {
    const { data } = this.#parts
    for (;;) {
      const base = this.#base
      const transaction = data.useReadTransaction()
      // Had the tables moved on before the transaction began, the seal would be seen now.
      try {
        this.refresh()
        if (base === this.#base) return new FrozenData(data, transaction, this.#recentData, this.#views)
      } catch (error) {
        transaction.done()
        throw error
      }
      transaction.done()
    }
  }

  /** The data table alone, frozen, without what the journal adds. */
  tableView(): FrozenData {
    const { data } = this.#parts
    data.resetReadTxn()
    return new FrozenData(data, data.useReadTransaction(), noRecentData(), this.#views)
  }

  /** From now on, the rows of the data table count as right. */
  acceptData(): void {
    const { data } = this.#parts
    data.transactionSync(() => {
      restoreOrder(data)
      setValue(data, SUM, encodeSum(this.#sumOfRows()))
    })
  }

  /** Pages that list once each block that is there throughout. Each page is up to date when it is made. */
  *blockPages(): Generator<(readonly [string, Location])[]> {
    this.refresh()
    const recent = new Set(this.#recentBlocks.keys())
    const current = (keys: readonly string[]): (readonly [string, Location])[] =>
      keys.flatMap((key) => {
        const location = this.locate(key)
        return location === undefined ? [] : [[key, location] as const]
      })
    for (const keys = [...recent]; keys.length > 0; this.refresh()) yield current(keys.splice(-512))
    for (let after: string | undefined; ; this.refresh()) {
      const page = locationPage(this.#parts.blocks, after)
      if (page.length === 0) return
      after = page.at(-1)![0]
      yield page.flatMap((row) => {
        if (recent.has(row[0])) return []
        return this.#recentBlocks.has(row[0]) ? current([row[0]]) : [row]
      })
    }
  }

  async close(): Promise<void> {
    for (const view of this.#views) view.release()
    this.#journal?.close()
    this.#parts.packs.closeAll()
    await Promise.all([this.#parts.data.close(), this.#parts.blocks.close()])
  }

  #exclusive<T>(work: () => T): T {
    let result: T
    this.#parts.data.transactionSync(() => {
      result = work()
      return this.#parts.lmdb.ABORT
    })
    return result!
  }

  /** Under the lock. */
  #catchUp(): void {
    do {
      this.#applyAll(this.#journal.read())
      this.#journal.dropTail()
    } while (this.#journal.sealed && this.#switchJournal())
  }

  /** Under the lock: moves to the journal that follows the tables. False if that is the current one. */
  #switchJournal(): boolean {
    const { directory, data, blocks, packs } = this.#parts
    const base = Number(data.getBinary(BASE)?.toString() ?? 0)
    if (base === this.#base) return false
    const previous = this.#journal as Journal | undefined
    this.#journal = new Journal(join(directory, `journal-${base}`), base)
    if (previous?.last !== base) this.foreignUpdates++
    this.#base = base
    this.flushed = Math.max(this.flushed, base)
    this.#recentData = noRecentData()
    this.#recentBlocks = new Map()
    this.#unfolded = new Set()
    this.#packUse = new Map()
    this.#packBytes = 0
    this.#foldedTo = undefined
    data.resetReadTxn()
    blocks.resetReadTxn()
    packs.closeAll()
    previous?.close()
    if (previous !== undefined) fs.rmSync(previous.path, { force: true })
    return true
  }

  /**
   * Inside the data table's transaction: one step of a fold. The journal outranks the tables until the last step, so
   * a crash between steps does no harm, and nor does another process doing the same ones.
   */
  #fold(): void {
    const { data, packs } = this.#parts
    if (this.#foldedTo === undefined && (this.#recentBlocks.size > 0 || this.#recentData.size > TRANSACTION_KEYS)) {
      packs.flushNow(this.#unflushedPacks())
      this.#journal.flushNow()
      this.#foldBlocks([...this.#unfolded])
    }
    let sum = decodeSum(getValue(data, SUM)) ?? this.#sumOfRows()
    const set = (key: string, value: Uint8Array | undefined): void => {
      if (isSummed(key)) sum += shareOf(key, value) - shareOf(key, getValue(data, key))
      setValue(data, key, value)
    }
    let left = TRANSACTION_KEYS
    for (const [key, value] of this.#recentData.entries(this.#foldedTo)) {
      if (left-- === 0) {
        this.#foldedTo = key
        break
      }
      set(key, value ?? undefined)
    }
    if (left >= 0) set(BASE, Buffer.from(String(this.last)))
    setValue(data, SUM, encodeSum(sum))
  }

  /** Inside the data table's transaction. */
  #sumOfRows(): number {
    let sum = 0
    for (const span of SUMMED)
      for (const row of tableRows(this.#parts.data, span, undefined, 16)) sum = addRow(sum, row)
    return sum
  }

  #foldBlocks(keys: readonly string[]): void {
    const changes = keys.map((key): BlockChange => [key, this.#recentBlocks.get(key) ?? undefined])
    setLocations(this.#parts.blocks, changes)
    for (const key of keys) this.#unfolded.delete(key)
  }

  #unflushedPacks(): number[] {
    return [...this.#packUse].filter(([, number]) => number > this.flushed).map(([pack]) => pack)
  }

  #applyAll(records: readonly JournalRecord[]): void {
    for (const record of records) {
      this.#apply(record, record.number)
      if (record.data.some(([key]) => key[0] !== 's')) this.foreignUpdates++
    }
  }

  #apply({ data, blocks }: Update, number: number): void {
    for (const [key, value] of data) this.#recentData.set(key, value ?? null)
    for (const [key, location] of blocks) {
      this.#recentBlocks.set(key, location ?? null)
      this.#unfolded.add(key)
      if (location === undefined) continue
      this.#packUse.set(location.pack, number)
      this.#packBytes += location.size
    }
  }
}
