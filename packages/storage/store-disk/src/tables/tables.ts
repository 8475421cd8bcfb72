import fs from 'node:fs'
import { join } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { ABORT } from 'lmdb'
import { flushDirectory, OpenFile } from '../file.ts'
import type { PolledLock } from '../sharing/polled-lock.ts'
import { copyRows } from './copy-rows.ts'
import { openTable, type Table } from './lmdb.ts'
import { isOpenBy, takeAlone } from './lock-file.ts'
import { releaseMappedPages } from './mapped-pages.ts'

/** The row that holds the number of the last record that the tables have. The current journal is named after it. */
export const BASE = 's/base'

export const DATA_FILE = 'data.mdb'
export const INDEX_FILE = 'block-index.mdb'

/** It is there while tables that others have open are being replaced. */
const SWAP_FILE = 'tables.swap'

const HEADER_PAGES = 2
const RELEASE_FROM = 16 << 20

type PageCounts = Record<'pageSize' | 'treeBranchPageCount' | 'treeLeafPageCount' | 'overflowPages', number>

const copyOf = (path: string): string => `${path}.copy`

/** The two LMDB tables of a repository. Open, replace and close them under its opening lock. */
export class Tables {
  data!: Table
  blocks!: Table
  readonly #directory: string
  readonly #paths: readonly [data: string, index: string]
  readonly #openLock: PolledLock
  /** The inodes of the files that are open. */
  #inodes: bigint[] = []
  /** Tables whose files have been replaced, and which a read may still be using. */
  readonly #retired = new Set<Table>()

  constructor(directory: string, openLock: PolledLock) {
    this.#directory = directory
    this.#paths = [join(directory, DATA_FILE), join(directory, INDEX_FILE)]
    this.#openLock = openLock
    this.#finishSwap()
    // Every opening reads the index, and so has its byte there.
    if (isOpenBy(this.#paths[1], process.pid)) {
      throw new HashloomError(
        'ERR_BUSY',
        `a process in another container has ${directory} open under the same process id, ${process.pid}, and LMDB ` +
          'cannot tell the two apart. Start this one with another id, as from a shell or with "docker run --init"',
        { cause: { code: 'ERR_SAME_PID' } },
      )
    }
    this.#open()
  }

  /** The number of the last record that the tables hold now. */
  base(): number {
    for (; ; this.follow()) {
      const base = this.storedBase()
      // A table that has been replaced stays at the number that it had then.
      if (!this.#replaced().includes(true)) return base
    }
  }

  /** The same, for a caller that holds the opening lock and knows that the tables have not been replaced. */
  storedBase(): number {
    this.data.resetReadTxn()
    return Number(this.data.getBinary(BASE)?.toString() ?? 0)
  }

  /**
   * Opens the files that another process has put in the place of the tables. It waits while that one is at it. With
   * `patient` false it answers false instead: the old tables serve reads until the journal ends.
   */
  follow(patient = true): boolean {
    const reopen = (): void => {
      this.#finishSwap()
      for (const [index, replaced] of this.#replaced().entries()) {
        if (!replaced) continue
        const name = index === 0 ? 'data' : 'blocks'
        const opened = openTable(this.#paths[index]!)
        // Reading makes this process one of the table's readers, by which others know that it is there.
        opened.doesExist(BASE)
        this.#retired.add(this[name])
        this[name] = opened
        this.#inodes[index] = inodeOf(this.#paths[index]!)!
      }
    }
    if (!patient) return this.#openLock.tryRun(reopen) !== undefined
    this.#openLock.runNow(reopen)
    return true
  }

  /** Closes the tables that were replaced, which frees their space. Not inside a transaction. */
  closeRetired(isRead: (table: Table) => boolean): void {
    for (const table of this.#retired) {
      if (isRead(table)) continue
      this.#retired.delete(table)
      void table.close()
    }
  }

  /** Runs `work` under LMDB's write lock, which version 0.1.0 goes by, and changes nothing in the data table. */
  exclusive<T>(work: () => T): T {
    let result: T
    this.data.transactionSync(() => {
      result = work()
      return ABORT
    })
    return result!
  }

  /** The ids of the living processes that have the tables open, each as its own container numbers it. */
  readers(): Set<number> {
    this.forgetDeadReaders()
    const ids = this.blocks.readerList().matchAll(/^ *(\d+) /gm)
    return new Set(Array.from(ids, ([, id]) => Number(id)))
  }

  /** A process that was killed in a read would keep LMDB from reusing pages until somebody next opens the table. */
  forgetDeadReaders(): void {
    for (const table of [this.data, this.blocks]) table.readerCheck()
  }

  /** For after a fold, which has touched many pages that no read will need soon. */
  releasePages(): void {
    if (this.fileBytes > RELEASE_FROM) releaseMappedPages(this.#paths)
  }

  get fileBytes(): number {
    return this.#paths.reduce((sum, path) => sum + fs.statSync(path).size, 0)
  }

  /** The bytes of a table's file that hold no rows. LMDB reuses them, but never gives them back. */
  waste(name: 'data' | 'blocks'): number {
    this[name].resetReadTxn()
    const { pageSize, treeBranchPageCount, treeLeafPageCount, overflowPages } = this[name].getStats() as PageCounts
    const used = (HEADER_PAGES + treeBranchPageCount + treeLeafPageCount + overflowPages) * pageSize
    return Math.max(0, fs.statSync(this.#paths[name === 'data' ? 0 : 1]).size - used)
  }

  /** Writes each table again beside its file, with nothing but its rows. `step` throws to end it. */
  async copy(step: () => void): Promise<void> {
    this.dropCopies()
    for (const [index, table] of [this.data, this.blocks].entries()) {
      const copy = copyOf(this.#paths[index]!)
      await copyRows(table, copy, step)
      fs.chmodSync(copy, 0o600)
      const { uid, gid } = fs.statSync(this.#paths[index]!)
      if (process.getuid?.() === 0) fs.chownSync(copy, uid, gid)
      const file = new OpenFile(copy, 'write')
      await file.flush().finally(() => file.close())
    }
  }

  /**
   * Puts the copies in the place of the tables, unless another process has those open. Each copy has the rows of its
   * table, so a crash between the two does no harm.
   */
  replace(): boolean {
    const alone = this.#paths.every(takeAlone)
    const rename = (): void => {
      for (const path of alone ? this.#paths : []) fs.renameSync(copyOf(path), path)
      flushDirectory(this.#directory)
    }
    try {
      // Closing lets others in, so it comes last, but on Windows, where an open file cannot be replaced.
      if (process.platform === 'win32') this.close()
      rename()
    } finally {
      this.close()
      this.#open()
    }
    return alone
  }

  /**
   * As `replace`, while other processes have the tables open. Call it under both locks, after a record in the journal
   * has told them to `follow`. A table's lock file names its last commit, so each copy starts with a new one.
   */
  swap(): void {
    fs.writeFileSync(join(this.#directory, SWAP_FILE), '')
    try {
      for (const path of this.#paths) fs.renameSync(copyOf(path), path)
    } finally {
      this.#finishSwap()
    }
  }

  dropCopies(): void {
    // Until a swap is finished, a copy that is still there says that its table was not replaced.
    if (fs.existsSync(join(this.#directory, SWAP_FILE))) this.follow()
    for (const path of this.#paths) for (const end of ['', '-lock']) fs.rmSync(copyOf(path) + end, { force: true })
  }

  /** With no write of LMDB's own in the background, and there is none, the files are closed when this returns. */
  close(): void {
    this.closeRetired(() => false)
    for (const table of [this.data, this.blocks]) void table.close()
  }

  #replaced(): boolean[] {
    return this.#paths.map((path, index) => (inodeOf(path) ?? this.#inodes[index]) !== this.#inodes[index])
  }

  /** Also for a process that died in the middle of one. */
  #finishSwap(): void {
    const marker = join(this.#directory, SWAP_FILE)
    if (!fs.existsSync(marker)) return
    for (const path of this.#paths) if (!fs.existsSync(copyOf(path))) fs.rmSync(`${path}-lock`, { force: true })
    flushDirectory(this.#directory)
    fs.rmSync(marker)
  }

  #open(): void {
    const [dataPath, indexPath] = this.#paths
    this.data = openTable(dataPath)
    try {
      this.blocks = openTable(indexPath)
    } catch (error) {
      void this.data.close()
      if (!/MDB_INVALID/.test(String(error))) throw error
      const advice = 'delete it, and it is rebuilt from the packs'
      throw new HashloomError('ERR_CORRUPT', `${indexPath} is damaged; ${advice}`, { cause: error })
    }
    this.#inodes = this.#paths.map((path) => inodeOf(path)!)
  }
}

function inodeOf(path: string): bigint | undefined {
  return fs.statSync(path, { bigint: true, throwIfNoEntry: false })?.ino
}
