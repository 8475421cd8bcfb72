import { type FileHandle, mkdtemp, open, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { deserialize, serialize } from 'node:v8'

const BATCH = { items: 10_000, bytes: 16 * 1024 * 1024 }

/** Holds byte strings in batches: the last in memory, and any before it in a temporary file. */
export class Spool {
  #batch: Uint8Array[] = []
  #bytes = 0
  #directory: string | undefined
  #file: FileHandle | undefined
  readonly #sizes: number[] = []

  async add(item: Uint8Array): Promise<void> {
    if (this.#batch.length >= BATCH.items || this.#bytes >= BATCH.bytes) {
      this.#directory ??= await mkdtemp(join(tmpdir(), 'hashloom-load-'))
      this.#file ??= await open(join(this.#directory, 'records'), 'a+', 0o600)
      const packed = serialize(this.#batch)
      await this.#file.appendFile(packed)
      this.#sizes.push(packed.length)
      this.#batch = []
      this.#bytes = 0
    }
    this.#batch.push(item)
    this.#bytes += item.length
  }

  async *batches(): AsyncGenerator<Uint8Array[]> {
    let position = 0
    for (const size of this.#sizes) {
      const { buffer } = await this.#file!.read(Buffer.allocUnsafe(size), 0, size, position)
      position += size
      yield deserialize(buffer)
    }
    if (this.#batch.length > 0) yield this.#batch
  }

  async close(): Promise<void> {
    await this.#file?.close()
    if (this.#directory !== undefined) await rm(this.#directory, { recursive: true, force: true })
  }
}
