import fs from 'node:fs'
import { join } from 'node:path'
import koffi from 'koffi'
import { diskFull, isDiskFull } from '../errors.ts'
import { DATA_FILE, INDEX_FILE } from '../tables/tables.ts'
import { freeSpace } from './free-space.ts'

const MIB = 1 << 20
const LEAST = 4 * MIB
const MOST_FOR_ROWS = 32 * MIB
const FIRST_DRAW = 128 * 1024
/** Another process may draw on the reserve, so it is looked at again after this long. */
const CHECK_MS = 1000

/** Gives a file real space without writing it. False where the system has no such call. */
function allocate(fd: number, size: number, directory: string): boolean {
  if (process.platform !== 'linux') return false
  const { ENOSPC, EDQUOT } = koffi.os.errno
  const failure = koffi.load(null).func('int posix_fallocate(int, long, long)')(fd, 0, size)
  if (failure === ENOSPC || failure === EDQUOT) throw diskFull(directory)
  return failure === 0
}

/**
 * A file that does nothing but take up space. Freeing space needs some, for the records that say what has gone, and
 * on a full disk it comes from here. Other writes are refused until the reserve is whole again.
 */
export class Reserve {
  readonly #directory: string
  readonly #path: string
  #wholeUntil = 0
  #journalBytes = 0

  constructor(directory: string) {
    this.#directory = directory
    this.#path = join(directory, 'reserve')
  }

  /** Throws ERR_DISK_FULL unless a new repository fits, with its reserve. */
  checkRoom(): void {
    if (this.#held() + freeSpace(this.#directory) < LEAST + MIB) throw diskFull(this.#directory)
  }

  /** Brings it to its size, or throws ERR_DISK_FULL. Cheap enough to call before every write. */
  keep(journalBytes: number): void {
    if (performance.now() < this.#wholeUntil) return
    this.#journalBytes = journalBytes
    const [held, wanted] = [this.#held(), this.#wanted()]
    if (held < wanted) {
      const fd = fs.openSync(this.#path, 'a', 0o600)
      try {
        const { uid, gid } = fs.statSync(this.#directory)
        if (process.getuid?.() === 0 && uid !== 0) fs.fchownSync(fd, uid, gid)
        if (!allocate(fd, wanted, this.#directory)) {
          for (let size = held; size < wanted; size += MIB) fs.appendFileSync(fd, new Uint8Array(MIB))
        }
      } finally {
        fs.closeSync(fd)
      }
    }
    this.#wholeUntil = performance.now() + CHECK_MS
  }

  /** After the tables have shrunk. */
  trim(): void {
    if (this.#held() > this.#wanted()) fs.truncateSync(this.#path, this.#wanted())
  }

  /**
   * Runs work that frees space. Each time that it fails for the lack of some, it runs again with more of the reserve,
   * down to the share `kept`. So it must change nothing when it fails, or `mayRepeat` must say no.
   */
  async lend<T>(work: () => T | Promise<T>, kept = 0, mayRepeat: () => boolean = () => true): Promise<T> {
    for (let bytes = FIRST_DRAW; ; bytes *= 2) {
      try {
        return await work()
      } catch (error) {
        if (!isDiskFull(error, this.#directory) || !mayRepeat() || !this.#draw(bytes, kept)) throw error
      }
    }
  }

  #draw(bytes: number, kept: number): boolean {
    this.#wholeUntil = 0
    const held = this.#held()
    const left = Math.max(held - bytes, Math.floor(this.#wanted() * kept))
    if (left < held) fs.truncateSync(this.#path, left)
    return left < held
  }

  #held(): number {
    return sizeOf(this.#path)
  }

  /**
   * A block takes over twice as much in the index as its deletion does in the journal, so all blocks can go at once.
   * Deleted rows soon make room in their table for a fold, which empties the journal.
   */
  #wanted(): number {
    const rows = (sizeOf(join(this.#directory, DATA_FILE)) + this.#journalBytes) / 2
    const extra = sizeOf(join(this.#directory, INDEX_FILE)) + Math.min(rows, MOST_FOR_ROWS)
    return LEAST + Math.floor(extra / MIB) * MIB
  }
}

function sizeOf(path: string): number {
  return fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0
}
