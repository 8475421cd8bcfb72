// What is remembered of dropped entries, in trees that need no key. A seal adds a tree for the entries that it is the
// first to cover, and merges small trees, so that compacting does not rewrite the rows of all history.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { hashToCid, isHash } from '@hashloom/entry'
import { type BlockReader, type DroppedEntry, HashloomError, type Lease } from '@hashloom/interface'
import { createPacer } from '@hashloom/tasks'
import { createTree, type Edit, openTree, type Tree } from '@hashloom/tree'
import { concatBytes, hexToBytes } from '@noble/hashes/utils.js'
import type { CID } from 'multiformats/cid'

/** Records of one size, sorted by their first `key` bytes. The last bit of each says whether the entry counted. */
interface Kind {
  readonly prefix: number
  readonly key: number
  readonly size: number
}

/** The start of the entry's hash, its time in six bytes, and in four the number of its `seen`. */
const HASHES: Kind = { prefix: 0, key: 20, size: 30 }
/** The start of its digest. A collision could only void an entry of whoever made it. */
const DIGESTS: Kind = { prefix: 1, key: 11, size: 12 }
const SEEN = 2
/** Many records to an item, so that a node is decoded quickly. */
const PER_ITEM = 256
const CACHED_NODES = 512

export interface Row extends DroppedEntry {
  readonly counted: boolean
}

const hashKey = (hash: string): Uint8Array => hashToCid(hash).multihash.digest.subarray(0, HASHES.key)
const digestKey = (digest: string): Uint8Array => hexToBytes(digest.slice(0, 2 * DIGESTS.key))
const seenKey = (number: number): Uint8Array => Uint8Array.of(SEEN, number >>> 24, number >>> 16, number >>> 8, number)
const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
const isCounted = (record: Uint8Array): boolean => (record.at(-1)! & 1) === 1

function compareAt(a: Uint8Array, at: number, b: Uint8Array, bt: number, length: number): number {
  for (let i = 0; i < length; i++) if (a[at + i] !== b[bt + i]) return a[at + i]! - b[bt + i]!
  return 0
}

function malformed(tree: Tree): HashloomError {
  return new HashloomError('ERR_CORRUPT', `the rows of dropped entries under ${tree.cid} are malformed`)
}

/** One tree of rows. */
export class Run {
  readonly tree: Tree
  readonly #seen = new Map<number, readonly string[]>()

  private constructor(tree: Tree) {
    this.tree = tree
  }

  static async open(blocks: BlockReader, cid: CID): Promise<Run> {
    return new Run(await openTree(blocks, cid, { cachedNodes: CACHED_NODES }))
  }

  async find({ prefix, key: length, size }: Kind, key: Uint8Array): Promise<Uint8Array | undefined> {
    const range = { from: concatBytes(Uint8Array.of(prefix), key), to: Uint8Array.of(prefix + 1) }
    for await (const { value } of this.tree.range(range)) {
      for (let [low, high] = [0, Math.floor(value.length / size)]; low < high; ) {
        const middle = (low + high) >>> 1
        const order = compareAt(value, middle * size, key, 0, length)
        if (order === 0) return value.subarray(middle * size, (middle + 1) * size)
        if (order < 0) low = middle + 1
        else high = middle
      }
      break
    }
    return undefined
  }

  async *records({ prefix, size }: Kind): AsyncGenerator<Uint8Array[]> {
    for await (const { value } of this.tree.range({ from: Uint8Array.of(prefix), to: Uint8Array.of(prefix + 1) })) {
      if (value.length % size !== 0) throw malformed(this.tree)
      yield Array.from({ length: value.length / size }, (_, index) => value.subarray(index * size, (index + 1) * size))
    }
  }

  async count(): Promise<number> {
    let count = 0
    for await (const { length } of this.records(HASHES)) count += length
    return count
  }

  async seenOf(record: Uint8Array): Promise<readonly string[]> {
    const number = viewOf(record).getUint32(26) >>> 1
    if (!this.#seen.has(number)) {
      const item = await this.tree.get(seenKey(number))
      const seen = item && decodeValue(item.value)
      if (!Array.isArray(seen) || !seen.every(isHash)) throw malformed(this.tree)
      this.#seen.set(number, seen)
    }
    return this.#seen.get(number)!
  }
}

/** The rows of one seal, or of several. */
export class Rows {
  readonly runs: readonly Run[]

  constructor(runs: readonly Run[]) {
    this.runs = runs
  }

  static async open(blocks: BlockReader, hashes: readonly string[]): Promise<Rows> {
    return new Rows(await Promise.all([...new Set(hashes)].map((hash) => Run.open(blocks, hashToCid(hash)))))
  }

  /** Where several seals have a row, the entry counted if it did for any. */
  async row(hash: string): Promise<Row | undefined> {
    if (!isHash(hash)) return undefined
    const key = hashKey(hash)
    let found: Row | undefined
    for (const run of this.runs) {
      const record = await run.find(HASHES, key)
      if (record === undefined) continue
      const time = viewOf(record).getUint16(20) * 2 ** 32 + viewOf(record).getUint32(22)
      found = { hash, time, seen: await run.seenOf(record), counted: isCounted(record) }
      if (found.counted) break
    }
    return found
  }

  /** Whether an entry with these signed bytes counted. Undefined if none was dropped. */
  async counted(digest: string): Promise<boolean | undefined> {
    let counted: boolean | undefined
    for (const run of this.runs) {
      const record = counted ? undefined : await run.find(DIGESTS, digestKey(digest))
      if (record) counted = isCounted(record)
    }
    return counted
  }

  /** Whether every entry that has a row in `other` has one here. */
  async includes(other: Rows): Promise<boolean> {
    for (const theirs of other.runs.filter(({ tree }) => !this.runs.some((run) => run.tree.cid.equals(tree.cid)))) {
      for await (const records of theirs.records(HASHES)) {
        for (const record of records) {
          const found = await Promise.all(this.runs.map((run) => run.find(HASHES, record.subarray(0, HASHES.key))))
          if (!found.some(Boolean)) return false
        }
      }
    }
    return true
  }
}

/** Records in one growing buffer, since an object for each of millions would take ten times the memory. */
class Records {
  readonly #kind: Kind
  #bytes = new Uint8Array(4096)
  length = 0

  constructor(kind: Kind) {
    this.#kind = kind
  }

  /** Room for one more, which starts as `start`. */
  add(start: Uint8Array): Uint8Array {
    const { size } = this.#kind
    if ((this.length + 1) * size > this.#bytes.length)
      this.#bytes = concatBytes(this.#bytes, new Uint8Array(this.#bytes.length))
    const record = this.#bytes.subarray(this.length * size, ++this.length * size)
    record.set(start)
    return record
  }

  /** In order, each key once. */
  sorted(): Uint8Array {
    const [{ key, size }, bytes] = [this.#kind, this.#bytes]
    const places = Uint32Array.from({ length: this.length }, (_, index) => index * size)
    const sorted = new Uint8Array(this.length * size)
    let end = 0
    for (const at of places.sort((a, b) => compareAt(bytes, a, bytes, b, key))) {
      if (end > 0 && compareAt(sorted, end - size, bytes, at, key) === 0) sorted[end - 1]! |= bytes[at + size - 1]! & 1
      else {
        sorted.set(bytes.subarray(at, at + size), end)
        end += size
      }
    }
    return sorted.subarray(0, end)
  }
}

function* itemsOf(sorted: Uint8Array, { prefix, key, size }: Kind): Generator<Edit> {
  for (let at = 0; at < sorted.length; at += PER_ITEM * size) {
    const value = sorted.subarray(at, at + PER_ITEM * size)
    yield { key: concatBytes(Uint8Array.of(prefix), value.subarray(-size).subarray(0, key)), value }
  }
}

/** Collects the rows of a new tree. */
export class RunBuilder {
  readonly #hashes = new Records(HASHES)
  readonly #digests = new Records(DIGESTS)
  readonly #seen = new Map<string, number>()

  /** With repeats. */
  get length(): number {
    return this.#hashes.length
  }

  add({ hash, time, seen, counted }: Row, digest: string): void {
    const record = viewOf(this.#hashes.add(hashKey(hash)))
    record.setUint16(20, Math.floor(time / 2 ** 32))
    record.setUint32(22, time % 2 ** 32)
    record.setUint32(26, 2 * this.#numberOf(seen) + Number(counted))
    this.#digests.add(digestKey(digest))[DIGESTS.key] = Number(counted)
  }

  async absorb(run: Run): Promise<void> {
    const pace = createPacer()
    for await (const records of run.records(HASHES)) {
      for (const record of records) {
        const number = this.#numberOf(await run.seenOf(record))
        viewOf(this.#hashes.add(record)).setUint32(26, 2 * number + Number(isCounted(record)))
      }
      await pace()
    }
    for await (const records of run.records(DIGESTS)) for (const record of records) this.#digests.add(record)
  }

  /** How many different entries it has. */
  count(): number {
    return this.#hashes.sorted().length / HASHES.size
  }

  async write(lease: Lease, salt: string): Promise<{ cid: CID; count: number }> {
    const hashes = this.#hashes.sorted()
    const seen = Array.from(this.#seen, ([list, number]) => ({
      key: seenKey(number),
      value: encodeValue(list === '' ? [] : list.split(',')),
    }))
    const edits = [...itemsOf(hashes, HASHES), ...itemsOf(this.#digests.sorted(), DIGESTS), ...seen]
    const { cid } = await (await createTree(lease, { salt })).update(edits, lease)
    return { cid, count: hashes.length / HASHES.size }
  }

  #numberOf(seen: readonly string[]): number {
    const list = seen.join()
    if (!this.#seen.has(list)) this.#seen.set(list, this.#seen.size)
    return this.#seen.get(list)!
  }
}
