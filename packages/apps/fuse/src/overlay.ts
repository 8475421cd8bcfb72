import { PAGE, Spool } from './spool.ts'

/** The kernel asks for less than a block at a time, so stored content is read in larger pieces. */
const WINDOW = 8 * PAGE
const WINDOWS = 2

export type ReadStored = (offset: number, length: number) => Promise<Buffer>

/** A stored file with the writes that have been made to it. Calls must not overlap. */
export class Overlay {
  size: number
  /** How many of the stored bytes have not been cut off. */
  kept: number
  readonly #readStored: ReadStored
  readonly #written = new Spool()
  readonly #windows = new Map<number, Buffer>()

  constructor(size: number, readStored: ReadStored) {
    this.size = size
    this.kept = size
    this.#readStored = readStored
  }

  async #page(index: number): Promise<Buffer> {
    const written = await this.#written.get(index)
    if (written !== undefined) return written
    const [page, offset] = [Buffer.alloc(PAGE), index * PAGE]
    if (offset >= this.kept) return page
    const start = offset - (offset % WINDOW)
    if (!this.#windows.has(start)) {
      this.#windows.set(start, await this.#readStored(start, Math.min(WINDOW, this.kept - start)))
      if (this.#windows.size > WINDOWS) this.#windows.delete(this.#windows.keys().next().value!)
    }
    this.#windows.get(start)!.copy(page, 0, offset - start, Math.min(offset + PAGE, this.kept) - start)
    return page
  }

  async read(offset: number, length: number): Promise<Buffer> {
    const bytes = Buffer.alloc(Math.max(0, Math.min(length, this.size - offset)))
    for (let done = 0; done < bytes.length; ) {
      const at = offset + done
      done += (await this.#page(Math.floor(at / PAGE))).copy(bytes, done, at % PAGE)
    }
    return bytes
  }

  async write(offset: number, bytes: Buffer): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      const at = offset + done
      const index = Math.floor(at / PAGE)
      const page = await this.#page(index)
      done += bytes.copy(page, at % PAGE, done)
      await this.#written.set(index, page)
      this.size = Math.max(this.size, offset + done)
    }
  }

  async truncate(size: number): Promise<void> {
    if (size < this.size) {
      const index = Math.floor(size / PAGE)
      const last = await this.#written.get(index)
      if (last !== undefined) await this.#written.set(index, last.fill(0, size % PAGE))
      this.#written.cut(index + 1)
    }
    this.size = size
    this.kept = Math.min(this.kept, size)
  }

  async *all(): AsyncGenerator<Uint8Array> {
    for (let offset = 0; offset < this.size; offset += WINDOW) yield await this.read(offset, WINDOW)
  }

  close(): Promise<void> {
    return this.#written.close()
  }
}
