import {
  type AbortOptions,
  type Block,
  type BlockReader,
  hasCode,
  type Lease,
  type Repository,
} from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'

/** More than this goes to the repository under a lease. */
const MAX_BYTES = 4 << 20
const MAX_BLOCKS = 4096

/** New blocks on their way to a commit. A few travel in the commit itself, which spares a small edit its lease. */
export class Staging {
  /** Whether a block was not found. If the root has moved on since it was read, a collection may be why. */
  missed = false
  readonly #repository: Repository
  readonly #reader: BlockReader
  readonly #blocks = new Map<string, Block>()
  #size = 0
  #lease: Promise<Lease> | undefined

  constructor(repository: Repository, reader: BlockReader) {
    this.#repository = repository
    this.#reader = reader
  }

  get blocks(): Block[] {
    return [...this.#blocks.values()]
  }

  async get(cid: CID, options?: AbortOptions, reader: BlockReader = this.#reader): Promise<Uint8Array> {
    try {
      return this.#blocks.get(blockKey(cid))?.bytes ?? (await reader.get(cid, options))
    } catch (error) {
      this.missed ||= hasCode(error, 'ERR_NOT_FOUND')
      throw error
    }
  }

  async putMany(blocks: readonly Block[]): Promise<void> {
    for (const block of blocks) {
      this.#blocks.set(blockKey(block.cid), block)
      this.#size += block.bytes.length
    }
    if (this.#size > MAX_BYTES || this.#blocks.size > MAX_BLOCKS) await this.spill()
  }

  lease(): Promise<Lease> {
    this.#lease ??= this.#repository.lease()
    return this.#lease
  }

  /** Moves the blocks into the repository. It takes no signal: they may be those of several calls. */
  async spill(): Promise<void> {
    const entries = [...this.#blocks]
    if (entries.length === 0) return
    this.#size = 0
    await (await this.lease()).putMany(entries.map(([, block]) => block))
    for (const [key] of entries) this.#blocks.delete(key)
  }

  /** Lets go of everything, after the commit or in place of it. */
  async clear(): Promise<void> {
    const lease = this.#lease
    this.#lease = undefined
    this.#blocks.clear()
    this.#size = 0
    this.missed = false
    await (await lease)?.release()
  }
}
