import { type Block, type BlockWriter, type CidProfile, HashloomError, LIMITS, type Profile } from '@hashloom/interface'
import { hasSpareCore } from '@hashloom/runtime'
import { createPacer, onAbort } from '@hashloom/tasks'
import { blockCid } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { handled, type Soon } from './soon.ts'

const BATCH_BYTES = 2 << 20
/** Blocks that are being hashed, wait or are being written. Past this, reading stops. */
const MAX_HELD_BYTES = 8 << 20
/** What a block is taken to cost at least, so that a batch of tiny ones stays short. */
const MIN_WEIGHT = 2048
const IDENTITY = 0x00
/** From this size, a block repays the trip to another thread for its hash. */
const BACKGROUND_FROM = 96 * 1024
const SLAB_SIZE = 128 * 1024

type Hashing = CidProfile & Partial<Pick<Profile, 'chunker'>>

/** Hashes blocks and hands them to a writer in batches, one batch at a time, while the caller makes the next. */
export class BlockQueue {
  readonly #writer: BlockWriter
  readonly #signal: AbortSignal | undefined
  readonly #pace = createPacer()
  /** Buffers that are free for another leaf. */
  readonly #spare: Uint8Array[] = []
  readonly #spareSlabs: Uint8Array[] = []
  #slab: Uint8Array = new Uint8Array(0)
  #slabUsed = 0
  /** The bytes of the large blocks so far. */
  #largeBytes = 0
  #spareCore: boolean | undefined
  #batch: Block[] = []
  #batchBuffers: Uint8Array[] = []
  /** Full slabs, none of whose blocks goes in a later batch than this one. */
  #batchSlabs: Uint8Array[] = []
  /** Blocks that are being hashed, and so are in no batch yet. */
  #hashingNow = 0
  #batchWeight = 0
  #held = 0
  #sendPlanned = false
  /** The last write that has been planned. It never rejects: a failure goes to `#failure`. */
  #writing: Promise<void> = Promise.resolve()
  #failure: { readonly reason: unknown } | undefined
  readonly #onFailure = new Set<(reason: unknown) => void>()
  #onRoom: (() => void)[] = []

  constructor(writer: BlockWriter, signal?: AbortSignal) {
    if (typeof writer?.putMany !== 'function') {
      throw new HashloomError('ERR_INVALID', 'blocks must be a block store, or an object with putMany()')
    }
    this.#writer = writer
    this.#signal = signal
  }

  /** A buffer with any content. Pass it to `add` with the block that it comes to hold, or to `giveBack`. */
  take(size: number): Uint8Array {
    const buffer = this.#spare.pop()
    return buffer?.length === size ? buffer : new Uint8Array(size)
  }

  /**
   * Room for a small block, to be given to `add` at once. Many share an ArrayBuffer, which costs more to make and to
   * collect than they do to hash.
   */
  allocate(size: number): Uint8Array {
    // A writer that keeps one block would keep them all.
    if (!this.#writer.borrows || size > SLAB_SIZE / 8) return new Uint8Array(size)
    if (this.#slabUsed + size > this.#slab.length) {
      if (this.#slab.length === SLAB_SIZE && this.#hashingNow === 0) this.#batchSlabs.push(this.#slab)
      this.#slab = this.#spareSlabs.pop() ?? new Uint8Array(Math.min(SLAB_SIZE, 4 * this.#slab.length + size))
      this.#slabUsed = 0
    }
    this.#slabUsed += size
    return this.#slab.subarray(this.#slabUsed - size, this.#slabUsed)
  }

  giveBack(buffer: Uint8Array): void {
    this.#spare.push(buffer)
  }

  /** The queue owns `bytes` from now on. Once the CID is there, the block is among those that `flush` waits for. */
  add(bytes: Uint8Array, codec: number, profile: Hashing, buffer?: Uint8Array): Soon<CID> {
    if (bytes.length > LIMITS.blockSize) {
      throw new HashloomError('ERR_LIMIT', `a block would have ${bytes.length} bytes; the limit is ${LIMITS.blockSize}`)
    }
    const cid = blockCid(bytes, codec, this.#hashing(bytes, profile))
    if (!(cid instanceof Promise)) return this.put({ cid, bytes }, buffer)
    const weight = weigh(buffer ?? bytes)
    this.#held += weight
    this.#hashingNow++
    const queued = cid.then((cid) => {
      this.#hashingNow--
      this.put({ cid, bytes }, buffer)
      this.#free(weight)
      return cid
    })
    queued.catch((reason) => this.fail(reason))
    return queued
  }

  /** As `add`, for a block that has its CID. */
  put(block: Block, buffer?: Uint8Array): CID {
    if (block.cid.multihash.code === IDENTITY) {
      // The CID holds on to the bytes, so their slab must not be used again.
      this.#slab = new Uint8Array(0)
      return block.cid
    }
    const weight = weigh(buffer ?? block.bytes)
    this.#batch.push(block)
    if (buffer !== undefined && this.#writer.borrows) this.#batchBuffers.push(buffer)
    this.#held += weight
    this.#batchWeight += weight
    if (this.#batchWeight >= BATCH_BYTES) this.#send()
    return block.cid
  }

  /** Call it between steps, and await what it gives: a wait for the writer, or a pause for the event loop. */
  ready(): Promise<void> | undefined {
    this.check()
    if (this.#held < MAX_HELD_BYTES) return this.#pace()
    return new Promise<void>((resolve) => this.#onRoom.push(resolve)).then(() => this.check())
  }

  /** Resolves when every block that has its CID by now is written. */
  async flush(): Promise<void> {
    if (this.#batch.length > 0) this.#send()
    await this.#writing
    this.check()
  }

  /** Throws if the import was aborted or has failed. */
  check(): void {
    if (this.#failure !== undefined) throw this.#failure.reason
    this.#signal?.throwIfAborted()
  }

  /** Ends the queue: nothing more is written. Resolves when the write that was under way has settled. */
  fail(reason: unknown): Promise<void> {
    this.#failure ??= { reason }
    for (const reject of this.#onFailure) reject(this.#failure.reason)
    for (const resolve of this.#onRoom.splice(0)) resolve()
    return this.#writing
  }

  /** The result of `work`, or the first failure or abort, even while `work` waits for a source that has stalled. */
  async guard<T>(work: () => Promise<T>): Promise<T> {
    const abort = (): void => void this.fail(this.#signal!.reason)
    let reject!: (reason: unknown) => void
    const failed = handled(
      new Promise<never>((_, rejectFailed) => {
        reject = rejectFailed
      }),
    )
    this.#onFailure.add(reject)
    const stopListening = onAbort(this.#signal, abort)
    try {
      this.check()
      return await Promise.race([work(), failed])
    } catch (error) {
      await this.fail(error)
      throw error
    } finally {
      stopListening()
      this.#onFailure.delete(reject)
    }
  }

  /** Once an import has shown itself to be large, its hashes run beside its reading, cutting and writing. */
  #hashing({ length }: Uint8Array, profile: Hashing): CidProfile {
    const { name, code, digestInBackground } = profile.hasher
    if (length < BACKGROUND_FROM || digestInBackground === undefined) return profile
    this.#largeBytes += length
    if (this.#largeBytes < MAX_HELD_BYTES) return profile
    // Cutting at fixed places takes no time, which leaves this thread free to hash.
    this.#spareCore ??= hasSpareCore()
    if (!this.#spareCore && profile.chunker?.minSize === profile.chunker?.maxSize) return profile
    return { cidVersion: profile.cidVersion, hasher: { name, code, digest: digestInBackground.bind(profile.hasher) } }
  }

  #send(): void {
    if (this.#sendPlanned) return
    this.#sendPlanned = true
    this.#writing = this.#writing.then(() => this.#write()).catch((reason) => void this.fail(reason))
  }

  async #write(): Promise<void> {
    const [batch, buffers, weight] = [this.#batch, this.#batchBuffers, this.#batchWeight]
    const slabs = this.#batchSlabs.splice(0)
    this.#batch = []
    this.#batchBuffers = []
    this.#batchWeight = 0
    this.#sendPlanned = false
    this.check()
    await this.#writer.putMany(batch, { signal: this.#signal })
    this.#spare.push(...buffers)
    this.#spareSlabs.push(...slabs)
    this.#free(weight)
  }

  #free(weight: number): void {
    this.#held -= weight
    if (this.#held < MAX_HELD_BYTES) for (const resolve of this.#onRoom.splice(0)) resolve()
  }
}

function weigh(bytes: Uint8Array): number {
  return Math.max(bytes.length, MIN_WEIGHT)
}
