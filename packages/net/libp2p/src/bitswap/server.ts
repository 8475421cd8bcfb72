import { type Block, type BlockReader, hasCode } from '@hashloom/interface'
import { blockKey, inlineBytes } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { type Lane, laneOf } from './lanes.ts'
import type { Link } from './link.ts'
import type { Incoming, Presence, WantEntry } from './message.ts'
import type { BitswapStats } from './stats.ts'

export interface ServedBlocks extends BlockReader {
  has(cid: CID): Promise<boolean>
}

const MAX_QUEUED = 8192
const MAX_MISSING = 1024
/** Blocks read at once for one peer: many while they turn out small. */
const READS = { small: 16, large: 4 }
const LARGE_BLOCK = 64 * 1024
const MESSAGE_TARGET = 512 * 1024
/** Up to this size, "have you?" is answered with the block itself, as Kubo does. */
const INSTEAD_OF_HAVE = 1024

/** The wants that are answered on one lane. */
interface Line {
  readonly lane: Lane
  readonly queue: Map<string, WantEntry>
  serving?: Promise<void> | undefined
  reads: number
}

/** The side of Bitswap that answers, for one peer. It reads no further ahead than the peer takes. */
export class Server {
  readonly #link: Link
  readonly #blocks: ServedBlocks
  readonly #stats: BitswapStats
  readonly #quick: Line = { lane: 'quick', queue: new Map(), reads: READS.large }
  readonly #bulk: Line = { lane: 'bulk', queue: new Map(), reads: READS.large }
  /** Wants that could not be met, oldest check first. */
  readonly #missing = new Map<string, WantEntry>()
  readonly #reading = new Map<string, WantEntry>()
  readonly #tables = [this.#quick.queue, this.#bulk.queue, this.#reading, this.#missing]

  constructor(link: Link, blocks: ServedBlocks, stats: BitswapStats) {
    this.#link = link
    this.#blocks = blocks
    this.#stats = stats
  }

  get waiting(): boolean {
    return this.#missing.size > 0
  }

  wantlist(): CID[] {
    return this.#tables.flatMap((table) => Array.from(table.values(), ({ cid }) => cid))
  }

  receive({ wants, full }: Incoming): void {
    if (full) for (const table of this.#tables) table.clear()
    for (const asked of wants.sort((a, b) => b.priority - a.priority)) {
      const key = blockKey(asked.cid)
      const table = this.#tables.find((each) => each.has(key))
      const want: WantEntry = table?.get(key)?.type === 'block' ? { ...asked, type: 'block' } : asked
      const { queue } = this.#lineOf(want)
      // A want that is repeated keeps its place.
      if (table !== queue || asked.type === 'cancel') table?.delete(key)
      const room = this.#quick.queue.size + this.#bulk.queue.size < MAX_QUEUED
      if (asked.type !== 'cancel' && room && inlineBytes(want.cid) === undefined) queue.set(key, want)
    }
    this.#wake()
  }

  /**
   * Looks again for up to `count` missing blocks. Looking, rather than being told of new blocks, also finds those that
   * another process has added.
   */
  async recheck(count: number): Promise<void> {
    for (const [key, want] of first(this.#missing, count)) {
      const found = await this.#blocks.has(want.cid).catch(() => false)
      if (this.#link.closed) return
      if (this.#missing.get(key) !== want) continue
      this.#missing.delete(key)
      ;(found ? this.#lineOf(want).queue : this.#missing).set(key, want)
    }
    this.#wake()
  }

  /** Resolves when the store is no longer being read. Close the link first. */
  async idle(): Promise<void> {
    await Promise.all([this.#quick.serving, this.#bulk.serving])
  }

  #lineOf({ type, cid }: WantEntry): Line {
    return type === 'block' && laneOf(cid) === 'bulk' ? this.#bulk : this.#quick
  }

  #wake(): void {
    for (const line of [this.#quick, this.#bulk]) {
      if (line.serving !== undefined || line.queue.size === 0 || this.#link.closed) continue
      line.serving = this.#serve(line)
        // The peer cannot be written to. If it is still there, it will ask again.
        .catch(() => line.queue.clear())
        .then(() => {
          line.serving = undefined
          this.#wake()
        })
    }
  }

  async #serve(line: Line): Promise<void> {
    const { lane, queue } = line
    let blocks: Block[] = []
    let presences: Presence[] = []
    let size = 0
    const flush = async (): Promise<void> => {
      if (size === 0) return
      const message = { blocks, presences }
      blocks = []
      presences = []
      size = 0
      await this.#link.send(message, lane)
      this.#count(message.blocks)
    }

    while (queue.size > 0 && !this.#link.closed) {
      const batch = first(queue, line.reads)
      for (const [key, want] of batch) {
        queue.delete(key)
        this.#reading.set(key, want)
      }
      const found = await Promise.all(batch.map(([, { cid }]) => this.#read(cid)))
      line.reads = found.some((bytes) => bytes !== undefined && bytes.length >= LARGE_BLOCK) ? READS.large : READS.small

      for (const [index, [key, want]] of batch.entries()) {
        if (this.#reading.get(key) !== want) continue
        this.#reading.delete(key)
        const { cid } = want
        const bytes = found[index]
        if (bytes === undefined) this.#remember(key, want)
        if (bytes !== undefined && (want.type === 'block' || bytes.length <= INSTEAD_OF_HAVE)) {
          blocks.push({ cid, bytes })
          size += cid.bytes.length + bytes.length
        } else if (bytes !== undefined || want.sendDontHave) {
          presences.push({ cid, have: bytes !== undefined })
          size += cid.bytes.length
        }
        if (size >= MESSAGE_TARGET) await flush()
      }
    }
    await flush()
  }

  /** To a peer, a block that cannot be read is absent. */
  async #read(cid: CID): Promise<Uint8Array | undefined> {
    try {
      return await this.#blocks.get(cid)
    } catch (error) {
      if (!hasCode(error, 'ERR_NOT_FOUND')) this.#stats.readErrors++
      return undefined
    }
  }

  #remember(key: string, want: WantEntry): void {
    if (this.#missing.size >= MAX_MISSING) this.#missing.delete(this.#missing.keys().next().value!)
    this.#missing.set(key, { ...want, sendDontHave: false })
  }

  #count(blocks: readonly Block[]): void {
    const size = blocks.reduce((sum, { bytes }) => sum + bytes.length, 0)
    this.#stats.blocksSent += blocks.length
    this.#stats.bytesSent += size
    this.#link.blocksExchanged += blocks.length
    this.#link.bytesSent += size
  }
}

function first<Value>(table: ReadonlyMap<string, Value>, count: number): [string, Value][] {
  const entries: [string, Value][] = []
  for (const entry of table) if (entries.push(entry) >= count) break
  return entries
}
