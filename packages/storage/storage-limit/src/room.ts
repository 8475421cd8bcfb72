import { type AbortOptions, type Block, HashloomError, type Repository } from '@hashloom/interface'
import type { CollectOptions } from '@hashloom/pins'
import { untilAborted } from '@hashloom/tasks'
import { evict } from './evict.ts'
import type { LastUse } from './last-use.ts'

/** What a block costs beside its bytes: its record, and its row in the index. */
const OVERHEAD = 160
/** Other processes write too, so the size is measured again after so many milliseconds. */
const MEASURE_MS = 1000
/** A search that found nothing to evict reads all that is kept. The next waits for this many times as long as it took. */
const REST = 10

/** What `withStorageLimit` takes. */
export interface StorageLimitOptions extends Pick<CollectOptions, 'codecs' | 'hashers'> {
  /** In bytes, as `repository.size()` counts them. */
  readonly max: number
  /** The percentage of `max` at which eviction starts. It ends a tenth lower. The default is 90. */
  readonly watermark?: number | undefined
  /** A file in which to remember when blocks were used, across restarts and processes. */
  readonly useFile?: string | undefined
  /** Hears why an eviction failed. */
  readonly onError?: ((error: unknown) => void) | undefined
}

type Measured = Repository & Required<Pick<Repository, 'size'>>

/** Counts what is stored, and makes room for more. */
export class Room {
  readonly #repository: Measured
  readonly #lastUse: LastUse
  readonly #options: StorageLimitOptions
  readonly #high: number
  readonly #closing = new AbortController()
  #measured = { size: 0, at: Number.NEGATIVE_INFINITY }
  #measuring: Promise<void> | undefined
  /** Bytes of writes that have ended since the measurement began, and of those under way. */
  #written = 0
  #writing = 0
  #evicting: Promise<void> | undefined
  #restUntil = 0

  constructor(repository: Measured, lastUse: LastUse, options: StorageLimitOptions) {
    this.#repository = repository
    this.#lastUse = lastUse
    this.#options = options
    this.#high = (options.max * (options.watermark ?? 90)) / 100
  }

  get #used(): number {
    return this.#measured.size + this.#written + this.#writing
  }

  /** Runs `write` once there is room for the blocks, or rejects with ERR_QUOTA. */
  async admit<Result>(blocks: readonly Block[], write: () => Promise<Result>, options?: AbortOptions): Promise<Result> {
    if (performance.now() - this.#measured.at > MEASURE_MS) await this.#measure()
    let bytes = costOf(blocks)
    if (this.#used + bytes > this.#options.max) {
      const stored = await Promise.all(blocks.map(({ cid }) => this.#repository.blocks.has(cid, options)))
      bytes = costOf(blocks.filter((_, index) => !stored[index]))
      if (bytes > 0) await untilAborted(this.#makeRoom(bytes), options?.signal)
      if (bytes > 0 && this.#used + bytes > this.#options.max) throw this.#full(bytes)
    }
    this.#writing += bytes
    try {
      for (const { cid } of blocks) this.#lastUse.touch(cid)
      return await write()
    } finally {
      this.#writing -= bytes
      this.#written += bytes
    }
  }

  /** Starts an eviction in the background, if one is due. */
  async tidy(): Promise<void> {
    if (this.#used <= this.#high && performance.now() - this.#measured.at < MEASURE_MS) return
    if (this.#evicting !== undefined || performance.now() < this.#restUntil) return
    try {
      await this.#measure()
      if (this.#used > this.#high) await this.#evict(0)
    } catch (error) {
      this.#report(error)
    }
  }

  /** Something has been let go of, so a search may find more than the last. */
  wake(): void {
    this.#restUntil = 0
  }

  async close(): Promise<void> {
    this.#closing.abort(new HashloomError('ERR_CLOSED', 'the repository is closed'))
    await Promise.allSettled([this.#evicting, this.#measuring])
  }

  async #makeRoom(bytes: number): Promise<void> {
    const fits = (): boolean => this.#used + bytes <= this.#options.max
    await this.#evicting
    await this.#measure()
    if (!fits() && performance.now() >= this.#restUntil) await this.#evict(bytes)
  }

  #measure(): Promise<void> {
    const counted = this.#written
    this.#measuring ??= this.#repository
      .size()
      .then((size) => {
        this.#measured = { size, at: performance.now() }
        this.#written -= counted
      })
      .finally(() => (this.#measuring = undefined))
    return this.#measuring
  }

  /** Never rejects. Space comes back in steps, as packs are rewritten, so each round asks for more than the last. */
  #evict(needed: number): Promise<void> {
    const { codecs, hashers, max } = this.#options
    const goal = Math.min(this.#high * 0.9, max - needed)
    const rounds = async (): Promise<void> => {
      const start = performance.now()
      const options = { codecs, hashers, signal: this.#closing.signal }
      try {
        for (const factor of [1, 2, 8, Number.POSITIVE_INFINITY]) {
          const found = await evict(this.#repository, (this.#used - goal) * factor, this.#lastUse, options)
          await this.#measure()
          if (this.#used <= Math.min(this.#high, max - needed)) return
          if (!found) break
        }
      } catch (error) {
        this.#report(error)
      }
      this.#restUntil = performance.now() + (performance.now() - start) * REST
    }
    this.#evicting ??= rounds().finally(() => (this.#evicting = undefined))
    return this.#evicting
  }

  #report(error: unknown): void {
    if (!this.#closing.signal.aborted) this.#options.onError?.(error)
  }

  #full(bytes: number): HashloomError {
    const sizes = `it has ${this.#used} of the ${this.#options.max} bytes allowed, and the write needs ${bytes}`
    const advice = 'unpin or remove something, or raise the limit (Datastore.StorageMax)'
    return new HashloomError('ERR_QUOTA', `the repository is full of data that is kept or in use: ${sizes}; ${advice}`)
  }
}

function costOf(blocks: readonly Block[]): number {
  return blocks.reduce((sum, { bytes }) => sum + (bytes?.length ?? 0) + OVERHEAD, 0)
}
