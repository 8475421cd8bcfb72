import { randomUUID } from 'node:crypto'
import type { AbortOptions } from '@hashloom/interface'
import { untilAborted } from '@hashloom/tasks'
import { LRUCache } from 'lru-cache'
import type { Hold } from './holds.ts'
import type { ObjectStore } from './options.ts'
import type { Server } from './server.ts'

export const PACK_SIZE: number = 16 << 20
/** Smaller blocks are read with their neighbours, once a recent read has fallen close by. */
const SMALL = 64 << 10
const WINDOW = 512 << 10
const CACHED_WINDOWS = 64

export interface StoredBlock {
  readonly multihash: Buffer
  readonly bytes: Uint8Array
}

export interface Place {
  readonly pack: string
  readonly start: number
  readonly size: number
}

/** The objects that hold blocks. A pack is written once, under a name that is never used again. */
export class Packs {
  readonly #server: Server
  readonly #objects: ObjectStore
  readonly #windows = new LRUCache<string, Promise<Uint8Array | undefined>>({ max: CACHED_WINDOWS })
  readonly #touched = new LRUCache<string, true>({ max: CACHED_WINDOWS })

  constructor(server: Server, objects: ObjectStore) {
    this.#server = server
    this.#objects = objects
  }

  /** With `moves`, blocks that are stored already change their place, and those that have gone meanwhile stay gone. */
  async write(hold: Hold, blocks: readonly StoredBlock[], moves: boolean, options?: AbortOptions): Promise<void> {
    const pack = randomUUID()
    const sizes = blocks.map(({ bytes }) => bytes.length)
    let end = 0
    const starts = sizes.map((size) => {
      end += size
      return end - size
    })
    // The row comes before the object, so an object with no row is garbage, whenever its upload ends.
    await this.#server.write('SELECT @.begin_pack($1, $2, $3, $4, $5)', [...hold.use(), pack, end], options)
    await this.#objects.put(pack, Buffer.concat(blocks.map(({ bytes }) => bytes)), options)
    const values = [...hold.use(), pack, moves, blocks.map(({ multihash }) => multihash), starts, sizes]
    await this.#server.write('SELECT @.end_pack($1, $2, $3, $4, $5, $6, $7, $8)', values, options)
  }

  /** Undefined if the pack has gone. */
  async read({ pack, start, size }: Place, { signal }: AbortOptions = {}): Promise<Uint8Array | undefined> {
    if (size === 0) return new Uint8Array()
    const from = start - (start % WINDOW)
    const key = `${pack} ${from}`
    if (size > SMALL || !(this.#windows.has(key) || this.#touched.has(key))) {
      this.#touched.set(key, true)
      return this.#objects.get(pack, { range: { start, length: size }, signal })
    }
    const window = this.#windows.get(key) ?? this.#objects.get(pack, { range: { start: from, length: WINDOW + SMALL } })
    if (!this.#windows.has(key)) {
      this.#windows.set(key, window)
      this.#touched.delete(key)
      this.#touched.set(`${pack} ${from + WINDOW}`, true)
      const forget = (): boolean => this.#windows.delete(key)
      window.then((bytes) => bytes ?? forget(), forget)
    }
    const bytes = await untilAborted(window, signal)
    return bytes && new Uint8Array(bytes.subarray(start - from, start - from + size))
  }

  /** After a bad read, so that the next one asks again. */
  forgetCached(): void {
    this.#windows.clear()
  }
}

/** Splits items into runs that each fill a pack. */
export function* packfuls<Item>(items: readonly Item[], sizeOf: (item: Item) => number): Generator<Item[]> {
  let run: Item[] = []
  let size = 0
  for (const item of items) {
    run.push(item)
    size += sizeOf(item)
    if (size < PACK_SIZE) continue
    yield run
    run = []
    size = 0
  }
  if (run.length > 0) yield run
}
