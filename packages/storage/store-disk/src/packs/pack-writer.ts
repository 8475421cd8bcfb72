import { OpenFile } from '../file.ts'
import type { PackClaims } from './claims.ts'
import type { Location } from './location.ts'
import type { PackFiles } from './pack-files.ts'
import { encodeRecords, type KeyedBlock, recordSize } from './record.ts'

/** A smaller write takes less time than the trip to the thread pool. */
const ON_POOL_FROM = 256 * 1024
/** Collection rewrites whole packs, so they stay modest. */
const FULL_FROM = 128 << 20
/** A larger call is written in parts, so that offsets fit in 32 bits. */
const PART_SIZE = 64 << 20

export type Place = Omit<Location, 'stamp'>

interface Pack {
  readonly number: number
  readonly file: OpenFile
  /** The end of the space that has been handed out. */
  size: number
  users: number
}

/** Appends blocks to the pack that this process has claimed. */
export class PackWriter {
  readonly #packs: PackFiles
  readonly #claims: PackClaims
  readonly #held = new Set<Pack>()
  #current: Pack | undefined

  constructor(packs: PackFiles, claims: PackClaims) {
    this.#packs = packs
    this.#claims = claims
  }

  /**
   * Writes the blocks, and hands their places to `record`, which must enter them in the journal. Until then the packs
   * stay claimed, or a collector would see no block in use there.
   */
  write<T>(blocks: readonly KeyedBlock[], record: (places: Place[]) => T): T | Promise<T> {
    const size = totalSize(blocks)
    if (size >= ON_POOL_FROM) return this.#writeOnPool(blocks, record)
    if (size === 0) return record([])
    const pack = this.#enter()
    try {
      let at = pack.size
      for (const piece of encodeRecords(blocks, this.#packs.reduce)) {
        pack.file.writeNow(piece, at)
        at += piece.length
      }
      return record(reserve(pack, blocks))
    } finally {
      pack.users--
    }
  }

  /** Stops adding to the current pack. If a write to it is under way, its claim ends later. */
  retire(): void {
    this.#current = undefined
    this.#giveUpIdle()
  }

  /** Closes the files. The claims are left to end with the process. */
  close(): void {
    for (const { file } of this.#held) file.close()
  }

  async #writeOnPool<T>(blocks: readonly KeyedBlock[], record: (places: Place[]) => T): Promise<T> {
    const used: Pack[] = []
    try {
      const places: Place[][] = []
      for (const part of inParts(blocks)) {
        const pack = this.#enter()
        used.push(pack)
        const start = pack.size
        places.push(reserve(pack, part))
        await pack.file.write(encodeRecords(part, this.#packs.reduce), start)
      }
      return record(places.flat())
    } finally {
      for (const pack of used) pack.users--
    }
  }

  #enter(): Pack {
    while (this.#current === undefined || this.#current.size >= FULL_FROM) {
      const number = this.#claims.claimForWriting()
      const file = new OpenFile(this.#packs.path(number), 'create')
      this.#current = { number, file, size: file.size(), users: 0 }
      this.#held.add(this.#current)
    }
    this.#giveUpIdle()
    this.#current.users++
    return this.#current
  }

  /** Not at the end of a write, whose failure a failure here would be taken for. */
  #giveUpIdle(): void {
    for (const pack of this.#held) {
      if (pack === this.#current || pack.users > 0) continue
      this.#claims.giveUp([pack.number], { room: pack.size < FULL_FROM })
      this.#held.delete(pack)
      pack.file.close()
    }
  }
}

function totalSize(blocks: readonly KeyedBlock[]): number {
  return blocks.reduce((sum, { key, bytes }) => sum + recordSize(key, bytes.length), 0)
}

function reserve(pack: Pack, blocks: readonly KeyedBlock[]): Place[] {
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
