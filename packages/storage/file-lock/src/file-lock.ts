import fs from 'node:fs'
import { hasCode } from '@hashloom/interface'
import { system } from './system.ts'

/** An exclusive lock on a file. It never waits, so the caller decides how long to try. */
export class FileLock {
  readonly #fd: number
  #closed = false

  /** Opens the file, or makes it empty. It is not locked yet. */
  constructor(path: string) {
    // Readable by all, so that a file which root has made does not shut out the owner of its folder.
    this.#fd = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_CREAT, 0o644)
  }

  /** Whether the file has been deleted since it was opened. A lock on it then keeps nobody out. */
  get deleted(): boolean {
    return fs.fstatSync(this.#fd).nlink === 0
  }

  /** Takes the lock. False if somebody holds it, in this process or another, or is just looking with `isLocked`. */
  tryLock(): boolean {
    return system.tryLock(this.#fd, true)
  }

  /** Gives the lock up, and keeps the file open for the next `tryLock`. */
  unlock(): void {
    system.unlock(this.#fd)
  }

  /** Gives the lock up for good. The file stays. */
  close(): void {
    if (!this.#closed) fs.closeSync(this.#fd)
    this.#closed = true
  }
}

/** Whether a `FileLock` holds the file now. False if there is no such file. */
export function isLocked(path: string): boolean {
  let fd: number
  try {
    fd = fs.openSync(path, 'r')
  } catch (error) {
    if (hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR')) return false
    throw error
  }
  try {
    return !system.tryLock(fd, false)
  } finally {
    fs.closeSync(fd)
  }
}
