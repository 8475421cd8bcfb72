import fs from 'node:fs'
import { join } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { ABORT } from 'lmdb'
import { flushDirectory, OpenFile } from '../file.ts'
import { openTable, type Table } from './lmdb.ts'
import { isOpenBy, takeAlone } from './lock-file.ts'

/** The row that holds the number of the last record that the tables have. The current journal is named after it. */
export const BASE = 's/base'

export const DATA_FILE = 'data.mdb'
export const INDEX_FILE = 'block-index.mdb'

const HEADER_PAGES = 2

type PageCounts = Record<'pageSize' | 'treeBranchPageCount' | 'treeLeafPageCount' | 'overflowPages', number>

const copyOf = (path: string): string => `${path}.copy`

/** The two LMDB tables of a repository. Open, replace and close them under its opening lock. */
export class Tables {
  data!: Table
  blocks!: Table
  readonly #directory: string
  readonly #paths: readonly [data: string, index: string]

  constructor(directory: string) {
    this.#directory = directory
    this.#paths = [join(directory, DATA_FILE), join(directory, INDEX_FILE)]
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
    this.data.resetReadTxn()
    return Number(this.data.getBinary(BASE)?.toString() ?? 0)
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

  /** Writes each table again beside its file, without its unused pages, and off this thread. */
  async copy(): Promise<void> {
    this.dropCopies()
    for (const [index, table] of [this.data, this.blocks].entries()) {
      const copy = copyOf(this.#paths[index]!)
      await table.backup(copy, true)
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

  dropCopies(): void {
    for (const path of this.#paths) fs.rmSync(copyOf(path), { force: true })
  }

  /** With no write of LMDB's own in the background, and there is none, the files are closed when this returns. */
  close(): void {
    for (const table of [this.data, this.blocks]) void table.close()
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
  }
}
