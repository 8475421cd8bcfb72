import fs from 'node:fs'
import { join } from 'node:path'
import { hasCode } from '@hashloom/interface'
import { QuickReads } from '@hashloom/runtime/node'
import { flushDirectory, OpenFile } from '../file.ts'
import { laneReducer, type Reduce } from './lanes.ts'
import type { Location } from './location.ts'
import { ReadBuffers } from './read-buffers.ts'
import { decodeRecord, recordSize } from './record.ts'

const MAX_OPEN = 64

/** The pack files of a repository, a few of them kept open. */
export class PackFiles {
  readonly reduce: Reduce = laneReducer()
  readonly directory: string
  readonly buffers: ReadBuffers = new ReadBuffers()
  readonly #reads = new QuickReads()
  readonly #open = new Map<number, OpenFile>()
  /** Packs whose names this process has made durable. */
  readonly #named = new Set<number>()

  constructor(directory: string) {
    this.directory = directory
  }

  path(pack: number): string {
    return join(this.directory, `${String(pack).padStart(8, '0')}.pack`)
  }

  list(): number[] {
    const names = fs.readdirSync(this.directory).filter((name) => /^\d+\.pack$/.test(name))
    return names.map((name) => Number.parseInt(name, 10)).sort((a, b) => a - b)
  }

  /** Zero if there is no such pack. */
  size(pack: number): number {
    return fs.statSync(this.path(pack), { throwIfNoEntry: false })?.size ?? 0
  }

  /** Shortens a pack, or deletes it. Cutting first frees its space even while another process has it open. */
  async cut(pack: number, size: number): Promise<void> {
    if (this.size(pack) > size) await fs.promises.truncate(this.path(pack), size)
    if (size === 0) await fs.promises.rm(this.path(pack), { force: true })
  }

  /** Undefined if the record is damaged, is another block's, or its pack is gone. */
  readNow(key: string, { pack, offset, size }: Location): Uint8Array | undefined {
    const record = Buffer.allocUnsafe(recordSize(key, size))
    return this.#checked(key, record, this.#file(pack)?.readNow(record, offset))
  }

  async read(key: string, { pack, offset, size }: Location): Promise<Uint8Array | undefined> {
    const file = this.#file(pack)
    if (file === undefined) return undefined
    const record = this.buffers.take(recordSize(key, size))
    const filled = this.#reads.run(
      () => file.readNow(record, offset),
      () => file.read(record, offset),
    )
    // Checked at once if it can be, while the bytes are in the processor's cache.
    return this.#checked(key, record, typeof filled === 'number' ? filled : await filled)
  }

  flushNow(packs: readonly number[]): void {
    this.#flushNames(packs)
    for (const pack of packs) this.#file(pack)?.flushNow()
  }

  flush(packs: readonly number[]): (Promise<void> | undefined)[] {
    this.#flushNames(packs)
    return packs.map((pack) => this.#file(pack)?.flush())
  }

  /** A deleted pack takes up space for as long as it is open anywhere. */
  closeAll(): void {
    for (const file of this.#open.values()) file.close()
    this.#open.clear()
  }

  #checked(key: string, record: Buffer, filled: number | undefined): Uint8Array | undefined {
    const block = filled === record.length ? decodeRecord(record, this.reduce) : undefined
    return block?.key === key ? block.bytes : undefined
  }

  #flushNames(packs: readonly number[]): void {
    if (packs.every((pack) => this.#named.has(pack))) return
    flushDirectory(this.directory)
    for (const pack of packs) this.#named.add(pack)
  }

  #file(pack: number): OpenFile | undefined {
    let file = this.#open.get(pack)
    if (file !== undefined) return file
    try {
      // Windows flushes only a file that is open for writing.
      file = new OpenFile(this.path(pack), process.platform === 'win32' ? 'write' : 'read')
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return undefined
      throw error
    }
    if (this.#open.size >= MAX_OPEN) {
      const [oldest, evicted] = this.#open.entries().next().value!
      this.#open.delete(oldest)
      evicted.close()
    }
    this.#open.set(pack, file)
    return file
  }
}
