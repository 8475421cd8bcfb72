import { randomUUID } from 'node:crypto'
import { type FileHandle, open, unlink } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { HashloomError } from '@hashloom/interface'

export const PAGE: number = 128 * 1024
const PAGES_IN_MEMORY = 32

/** The pages that have been written to a file and not committed. Those beyond 4 MiB wait in a file that has no name. */
export class Spool {
  readonly #memory = new Map<number, Buffer>()
  /** Where each page lies in the file. */
  readonly #places = new Map<number, number>()
  #end = 0
  #file: FileHandle | undefined

  async get(index: number): Promise<Buffer | undefined> {
    const place = this.#places.get(index)
    if (this.#memory.has(index) || place === undefined) return this.#memory.get(index)
    return (await this.#file!.read(Buffer.alloc(PAGE), 0, PAGE, place)).buffer
  }

  async set(index: number, page: Buffer): Promise<void> {
    if (!this.#memory.has(index) && this.#memory.size >= PAGES_IN_MEMORY) await this.#spill()
    this.#memory.set(index, page)
  }

  async #spill(): Promise<void> {
    if (this.#file === undefined) {
      const path = join(tmpdir(), `hashloom-${randomUUID()}`)
      this.#file = await open(path, 'wx+', 0o600)
      await unlink(path)
    }
    const [index, page] = this.#memory.entries().next().value!
    const place = this.#places.get(index) ?? this.#end
    const { bytesWritten } = await this.#file.write(page, 0, PAGE, place)
    if (bytesWritten < PAGE) throw new HashloomError('ERR_DISK_FULL', `there is no room in ${tmpdir()}`)
    this.#places.set(index, place)
    this.#end = Math.max(this.#end, place + PAGE)
    this.#memory.delete(index)
  }

  /** Drops the pages from `first` on. */
  cut(first: number): void {
    for (const pages of [this.#memory, this.#places]) {
      for (const index of pages.keys()) if (index >= first) pages.delete(index)
    }
  }

  async close(): Promise<void> {
    await this.#file?.close()
  }
}
