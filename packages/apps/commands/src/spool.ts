import { type FileHandle, mkdtemp, open, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { deserialize, serialize } from 'node:v8'
import { HashloomError, messageOf } from '@hashloom/interface'

const BATCH = { items: 10_000, bytes: 16 * 1024 * 1024 }

/** Holds any number of items in batches: the last in memory, and those before it in a temporary file. */
export class Spool<Item> {
  readonly #sizeOf: (item: Item) => number
  #batch: Item[] = []
  #bytes = 0
  #directory: string | undefined
  #file: FileHandle | undefined
  readonly #sizes: number[] = []

  /** `sizeOf` says roughly how many bytes an item takes. */
  constructor(sizeOf: (item: Item) => number) {
    this.#sizeOf = sizeOf
  }

  async add(item: Item): Promise<void> {
    if (this.#batch.length >= BATCH.items || this.#bytes >= BATCH.bytes) {
      await this.#spill().catch((cause) => {
        const code = ['ENOSPC', 'EDQUOT'].includes(cause.code) ? 'ERR_DISK_FULL' : 'ERR_IO'
        const advice = 'set TMPDIR to a folder with room for three times the file'
        throw new HashloomError(code, `the records cannot wait in ${tmpdir()} (${messageOf(cause)}); ${advice}`, {
          cause,
        })
      })
    }
    this.#batch.push(item)
    this.#bytes += this.#sizeOf(item)
  }

  async #spill(): Promise<void> {
    if (this.#file === undefined) {
      this.#directory = await mkdtemp(join(tmpdir(), 'hashloom-load-'))
      this.#file = await open(join(this.#directory, 'records'), 'a+', 0o600)
      // The file works on without its name, so a killed process leaves no records behind. Windows may refuse this.
      await rm(this.#directory, { recursive: true }).catch(() => {})
    }
    const packed = serialize(this.#batch)
    await this.#file.appendFile(packed)
    this.#sizes.push(packed.length)
    this.#batch = []
    this.#bytes = 0
  }

  async *batches(): AsyncGenerator<Item[]> {
    let position = 0
    for (const size of this.#sizes) {
      const { buffer } = await this.#file!.read(Buffer.allocUnsafe(size), 0, size, position)
      position += size
      yield deserialize(buffer)
    }
    if (this.#batch.length > 0) yield this.#batch
  }

  async *items(): AsyncGenerator<Item> {
    for await (const batch of this.batches()) yield* batch
  }

  async close(): Promise<void> {
    await this.#file?.close()
    if (this.#directory !== undefined) await rm(this.#directory, { recursive: true, force: true })
  }
}
