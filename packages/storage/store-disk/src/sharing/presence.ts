import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { FileLock, isLocked } from '@hashloom/file-lock'

/** `process-<id>-<random>@<host>`: all is in the name, since an empty file can be made on a full disk. */
const NAME = /^process-(\d+)-[0-9a-f]{8}@([\w.-]*)\.open$/

/** Far less than anybody waits before asking who holds a lock. */
const BUSY_MS = 50

/** One opening of the repository, by this process or another. */
export interface Visitor {
  readonly name: string
  readonly pid: number
  readonly host: string
}

/**
 * Shows to all who share the folder that this process has the repository open, by a lock on a file of its own. The
 * kernel ends the lock with the process, so this holds between containers, where a process id would not.
 */
export class Presence {
  readonly name: string
  readonly #directory: string
  readonly #open: FileLock
  readonly #busy: FileLock
  #busyTimer: NodeJS.Timeout | undefined

  constructor(directory: string) {
    this.#directory = directory
    const host = hostname().replace(/[^\w.-]/g, '_')
    for (;;) {
      this.name = `process-${process.pid}-${randomUUID().slice(0, 8)}@${host}`
      this.#open = new FileLock(this.#path(this.name, 'open'))
      // Until it is locked, another process may take the file for that of a dead one.
      if (this.#open.tryLock() && !this.#open.deleted) break
      this.#open.close()
    }
    try {
      this.#busy = new FileLock(this.#path(this.name, 'busy'))
    } catch (error) {
      this.#open.close()
      throw error
    }
  }

  isPresent(name: string): boolean {
    return isLocked(this.#path(name, 'open'))
  }

  /** The others that have the repository open. */
  others(): Visitor[] {
    return this.#listed().filter(({ name }) => this.isPresent(name))
  }

  /**
   * Call it before taking one of the repository's locks, so that whoever waits can name this process. The mark stays
   * until a timer ends it, which spares a run of writes half its system calls, and never fires while a lock is held.
   */
  markBusy(): void {
    if (this.#busyTimer !== undefined || !this.#busy.tryLock()) return
    this.#busyTimer = setTimeout(() => this.markIdle(), BUSY_MS).unref()
  }

  markIdle(): void {
    if (this.#busyTimer === undefined) return
    clearTimeout(this.#busyTimer)
    this.#busyTimer = undefined
    this.#busy.unlock()
  }

  /** Whoever holds a lock is among these. So is one that has not paused since it did. */
  busyOnes(): Visitor[] {
    return this.#listed().filter(({ name }) => isLocked(this.#path(name, 'busy')))
  }

  /** Deletes the files that dead processes have left. */
  tidy(): void {
    for (const { name } of this.#listed()) {
      const lock = new FileLock(this.#path(name, 'open'))
      try {
        if (lock.tryLock()) this.#remove(name)
      } finally {
        lock.close()
      }
    }
  }

  close(): void {
    clearTimeout(this.#busyTimer)
    this.#busy.close()
    this.#open.close()
    this.#remove(this.name)
  }

  #remove(name: string): void {
    for (const kind of ['busy', 'open'] as const) fs.rmSync(this.#path(name, kind), { force: true })
  }

  #listed(): Visitor[] {
    return fs.readdirSync(this.#directory).flatMap((file) => {
      const [, pid, host = ''] = NAME.exec(file) ?? []
      const name = file.slice(0, -'.open'.length)
      return pid === undefined || name === this.name ? [] : [{ name, pid: Number(pid), host }]
    })
  }

  #path(name: string, kind: 'open' | 'busy'): string {
    return join(this.#directory, `${name}.${kind}`)
  }
}

export function describeVisitor({ pid, host }: Visitor): string {
  return `process ${pid} on ${host}`
}
