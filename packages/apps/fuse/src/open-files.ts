import type { Vfs } from '@hashloom/vfs'
import { Errno } from './errno.ts'
import { OpenFile, type Opening } from './open-file.ts'

export interface Descriptor {
  readonly file: OpenFile
  readonly writes: boolean
}

/** The files that are open on a mount, by descriptor and by their path in the view. */
export class OpenFiles {
  readonly #vfs: Vfs
  readonly #byPath = new Map<string, OpenFile>()
  readonly #descriptors = new Map<number, Descriptor>()
  #last = 0

  constructor(vfs: Vfs) {
    this.#vfs = vfs
  }

  get count(): number {
    return this.#descriptors.size
  }

  at(path: string): OpenFile | undefined {
    const file = this.#byPath.get(path)
    return file?.attributes && file
  }

  of(descriptor: number): Descriptor {
    const found = this.#descriptors.get(descriptor)
    if (found === undefined) throw new Errno('EBADF')
    return found
  }

  /** The names of those in a directory. A new one is not in the view until it is committed. */
  namesIn(directory: string): string[] {
    return [...this.#byPath.values()]
      .filter(({ path, attributes, unlinked }) => attributes && !unlinked && path.startsWith(`${directory}/`))
      .map(({ path }) => path.slice(directory.length + 1))
      .filter((name) => !name.includes('/'))
  }

  async open(path: string, opening: Opening): Promise<number> {
    const file = this.#byPath.get(path) ?? new OpenFile(this.#vfs, path)
    this.#byPath.set(path, file)
    file.users++
    try {
      await file.open(opening)
    } catch (error) {
      await this.#leave(file)
      throw error
    }
    // The binding takes a positive number of 32 bits.
    do this.#last = (this.#last % 0x7fffffff) + 1
    while (this.#descriptors.has(this.#last))
    this.#descriptors.set(this.#last, { file, writes: opening.writes })
    return this.#last
  }

  async release(descriptor: number): Promise<void> {
    const { file, writes } = this.of(descriptor)
    try {
      await file.release(writes)
    } finally {
      this.#descriptors.delete(descriptor)
      await this.#leave(file)
    }
  }

  async #leave(file: OpenFile): Promise<void> {
    if (--file.users > 0) return
    if (this.#byPath.get(file.path) === file) this.#byPath.delete(file.path)
    await file.close()
  }

  /** Follows a rename of a file or a directory. */
  moved(from: string, to: string): void {
    for (const [path, file] of [...this.#byPath]) {
      if (path !== from && !path.startsWith(`${from}/`)) continue
      this.#byPath.delete(path)
      file.path = to + path.slice(from.length)
      this.#byPath.set(file.path, file)
    }
  }

  /** Drops what has not been committed: no program was told that it had been, and half a file must not replace a whole. */
  async close(): Promise<void> {
    await Promise.all([...this.#byPath.values()].map((file) => file.close()))
  }
}
