import { setImmediate } from 'node:timers/promises'
import type { AbortOptions } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import { OpenFile } from '../file.ts'
import type { State } from '../state.ts'
import type { PackClaims } from './claims.ts'
import { DirectWriter, wholePages } from './direct-writer.ts'
import type { Location } from './location.ts'
import type { PackFiles } from './pack-files.ts'
import { encodeRecords, type KeyedBlock, recordSize } from './record.ts'
import { Route, type Way } from './route.ts'

/** A smaller write takes less time than the trip to the thread pool. */
const ON_POOL_FROM = 256 * 1024
/** Collection rewrites whole packs, so they stay modest. */
export const FULL_FROM: number = 128 << 20
/** A larger call is written in parts, so that offsets fit in 32 bits. */
const PART_SIZE = 64 << 20
/** Looking so many up has held the event loop for long enough. */
const MANY_BLOCKS = 4096
/** Small blocks are copied into a buffer of a multiple of this, so that the next write can use it again. */
const COPY_GRAIN = 1 << 20
/** What may bypass the page cache: enough bytes to pad to a page, in blocks that repay a read from the disk. */
const BULK = { size: 1 << 20, meanBlock: 64 * 1024 }

export type Place = Omit<Location, 'stamp'>

interface Pack {
  readonly number: number
  readonly file: OpenFile
  /** The end of the space that has been handed out. */
  size: number
  users: number
}

/** Appends blocks to the packs that this process has claimed. */
export class PackWriter {
  /** Counts the writes, so that a pause in them can be told. */
  writes = 0
  readonly #state: State
  readonly #packs: PackFiles
  readonly #claims: PackClaims
  readonly #held = new Set<Pack>()
  /** Each way has its own pack, since a cached write that meets a direct one in a file has to wait, and may undo it. */
  readonly #current = new Map<Way, Pack>()
  readonly #direct: DirectWriter
  readonly #route = new Route()
  readonly #bulkInTurn = turns()

  constructor(state: State, packs: PackFiles, claims: PackClaims) {
    this.#state = state
    this.#packs = packs
    this.#claims = claims
    this.#direct = new DirectWriter(packs.directory)
  }

  /**
   * Writes the blocks, and hands their places to `record`, which runs under the lock and must enter them in the journal.
   * Until then the packs stay claimed, or a collector would see no block in use there.
   */
  write<T>(blocks: readonly KeyedBlock[], record: (places: Place[]) => T, options?: AbortOptions): T | Promise<T> {
    const size = totalSize(blocks)
    if (size === 0) return this.#state.locked(() => record([]), options)
    this.writes++
    if (size >= ON_POOL_FROM) return this.#writeOnPool(blocks, record, options)
    const pieces = encodeRecords(blocks, this.#packs.reduce)
    return this.#state.locked(() => {
      const pack = this.#packFor('cached')
      let at = pack.size
      for (const piece of pieces) {
        pack.file.writeNow(piece, at)
        at += piece.length
      }
      return record(allot(pack, blocks))
    }, options)
  }

  get holdsPacks(): boolean {
    return this.#held.size > 0
  }

  /** Under the lock: stops adding to the current packs. If a write to one is under way, its claim ends later. */
  retire(): void {
    this.#current.clear()
    this.#giveUpIdle()
  }

  /** Closes the files. The claims are left to end with the process. */
  close(): void {
    for (const { file } of this.#held) file.close()
  }

  async #writeOnPool<T>(
    blocks: readonly KeyedBlock[],
    record: (places: Place[]) => T,
    options?: AbortOptions,
  ): Promise<T> {
    const used: { readonly pack: Pack; readonly start: number; readonly end: number }[] = []
    const { buffers } = this.#packs
    try {
      const places: Place[][] = []
      for (const part of inParts(blocks)) {
        if (part.length > MANY_BLOCKS) await setImmediate()
        const pieces = encodeRecords(part, this.#packs.reduce, (size) =>
          size < COPY_GRAIN / 4 ? Buffer.allocUnsafe(size) : buffers.take(size, COPY_GRAIN),
        )
        await this.#routed(part, async (way) => {
          const { pack, start } = await this.#state.locked(() => {
            const pack = this.#packFor(way)
            pack.users++
            if (way === 'direct') pack.size = wholePages(pack.size)
            const start = pack.size
            places.push(allot(pack, part))
            used.push({ pack, start, end: pack.size })
            return { pack, start }
          }, options)
          if (way === 'direct' && (await this.#direct.write(this.#packs.path(pack.number), pieces, start))) return
          await pack.file.write(pieces, start)
        })
        buffers.giveBack(pieces[0]!)
      }
      return await this.#state.locked(() => record(places.flat()), options)
    } catch (error) {
      // Or each write that a full disk has refused would leave a gap.
      for (const { pack, start, end } of used.toReversed()) if (pack.size === end) pack.size = start
      throw error
    } finally {
      for (const { pack } of used) pack.users--
    }
  }

  #routed(blocks: readonly KeyedBlock[], write: (way: Way) => Promise<void>): Promise<void> {
    const size = totalSize(blocks)
    if (size < BULK.size || size < blocks.length * BULK.meanBlock) return write('cached')
    return this.#bulkInTurn(() =>
      this.#route.run(size, (way) => write(way === 'direct' && this.#direct.usable ? way : 'cached')),
    )
  }

  /** Under the lock. */
  #packFor(way: Way): Pack {
    if (this.#state.packsWanted) {
      const wanted = this.#claims.wanted()
      for (const [each, { number }] of this.#current) if (wanted.includes(number)) this.#current.delete(each)
      this.#state.packsWanted = false
    }
    let pack = this.#current.get(way)
    while (pack === undefined || pack.size >= FULL_FROM) {
      const number = this.#claims.claimForWriting()
      const file = new OpenFile(this.#packs.path(number), 'create')
      pack = { number, file, size: file.size(), users: 0 }
      this.#current.set(way, pack)
      this.#held.add(pack)
    }
    this.#giveUpIdle()
    return pack
  }

  /** Not at the end of a write, whose failure a failure here would be taken for. */
  #giveUpIdle(): void {
    for (const pack of this.#held) {
      if (pack.users > 0 || pack === this.#current.get('cached') || pack === this.#current.get('direct')) continue
      this.#claims.giveUp([pack.number], () => pack.size < FULL_FROM)
      this.#held.delete(pack)
      pack.file.close()
    }
  }
}

function totalSize(blocks: readonly KeyedBlock[]): number {
  return blocks.reduce((sum, { key, bytes }) => sum + recordSize(key, bytes.length), 0)
}

function allot(pack: Pack, blocks: readonly KeyedBlock[]): Place[] {
  return blocks.map(({ key, bytes }) => {
    const offset = pack.size
    pack.size += recordSize(key, bytes.length)
    return { pack: pack.number, offset, size: bytes.length }
  })
}

function* inParts(blocks: readonly KeyedBlock[]): Generator<readonly KeyedBlock[]> {
  let start = 0
  let size = 0
  for (const [index, { key, bytes }] of blocks.entries()) {
    size += recordSize(key, bytes.length)
    if (size < PART_SIZE && index < blocks.length - 1) continue
    yield blocks.slice(start, index + 1)
    start = index + 1
    size = 0
  }
}
