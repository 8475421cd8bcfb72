import { createEntry, encodePayload, encodeValue, hashToCid } from '@hashloom/entry'
import {
  type AbortOptions,
  type Block,
  type BlockReader,
  type BlockWriter,
  type Clock,
  type Entry,
  HashloomError,
  type SigningIdentity,
} from '@hashloom/interface'
import { checkEncryption, checkProtection } from '@hashloom/protection'
import type { CID } from 'multiformats/cid'
import { newestFirst, newestNeeded, oldestFirst, placeEntry } from '../rules.ts'
import { Gate } from './gate.ts'
import { Graph } from './graph.ts'
import { countOf, hashOf, type JoinOptions, type LoadOptions, type LogOptions, type LogRange } from './options.ts'
import { isLogJson, type LogJson, readSnapshot, saveSnapshot } from './snapshot.ts'
import { describePayload, formatTree } from './tree.ts'
import { walk } from './walk.ts'

type Blocks = BlockReader & BlockWriter
/** Undefined for a log that is only read. */
type Writer = SigningIdentity | undefined
type OpenOptions<T> = LogOptions<T> & LoadOptions<T>

const VERIFY_BATCH = 256

/**
 * A Merkle-CRDT of signed entries, held in memory over a block store. Calls that change it run in the order in which
 * they were made, and one that fails changes nothing.
 */
export class Log<T = unknown> {
  /** Signed into every entry. Only logs with the same id can be joined. */
  readonly id: string
  /** Who signs what is appended. Undefined for a log that is only read. */
  readonly identity: Writer
  readonly #blocks: Blocks
  readonly #options: LogOptions<T>
  readonly #gate: Gate<T>
  readonly #graph: Graph<T>
  #queue: Promise<unknown> = Promise.resolve()
  #identityStored = false

  constructor(blocks: Blocks, identity: Writer, options: LogOptions<T> = {}) {
    const { id = crypto.getRandomValues(new BigUint64Array(2)).join('-'), referencesCount = 0 } = options
    if (typeof blocks?.get !== 'function' || typeof blocks.putMany !== 'function') {
      throw new HashloomError('ERR_INVALID', 'a log needs a block store, with get and putMany')
    }
    if (identity !== undefined && typeof identity?.sign !== 'function') {
      throw new HashloomError('ERR_INVALID', 'a log needs what createIdentity() or node.identity.signer() resolves to')
    }
    if (typeof id !== 'string' || id === '') throw new HashloomError('ERR_INVALID', 'the id of a log is a text')
    if (!Number.isSafeInteger(referencesCount) || referencesCount < 0) {
      throw new HashloomError('ERR_INVALID', `referencesCount is a whole number, not ${referencesCount}`)
    }
    checkProtection('Log', options, ['encryption', 'access'])
    checkEncryption(options.encryption ?? undefined)
    this.id = id
    this.identity = identity
    this.#blocks = blocks
    this.#options = options
    this.#gate = new Gate(blocks, options)
    this.#graph = new Graph(options.sort)
  }

  /** Whether `value` is a log that `join` would take. */
  static isLog(value: unknown): value is Log {
    return typeof value === 'object' && value !== null && #graph in value
  }

  /** From the CID that `save` gave. */
  static async load<T>(
    blocks: Blocks,
    identity: Writer,
    cid: CID | string,
    options: OpenOptions<T> = {},
  ): Promise<Log<T>> {
    return Log.fromJSON(blocks, identity, await readSnapshot(blocks, cid, options), options)
  }

  /** From what `toJSON` gave. The entries and identities come from `blocks`. */
  static async fromJSON<T>(
    blocks: Blocks,
    identity: Writer,
    json: LogJson,
    options: OpenOptions<T> = {},
  ): Promise<Log<T>> {
    if (!isLogJson(json)) throw new HashloomError('ERR_INVALID', 'a log in JSON has an id and a list of heads')
    if ((options.id ?? json.id) !== json.id) {
      throw new HashloomError('ERR_INVALID', `the log has the id ${JSON.stringify(json.id)}, not ${options.id}`)
    }
    return new Log<T>(blocks, identity, { ...options, id: json.id }).expandFrom(json.heads, options)
  }

  /** The log as it was when these entries were its heads. Their ancestors and identities come from `blocks`. */
  static async fromEntry<T>(
    blocks: Blocks,
    identity: Writer,
    entries: Entry<T> | readonly Entry<T>[],
    options: OpenOptions<T> = {},
  ): Promise<Log<T>> {
    const heads = [entries].flat() as Entry<T>[]
    if (!heads[0]?.bytes) throw new HashloomError('ERR_INVALID', 'fromEntry needs at least one entry')
    return new Log<T>(blocks, identity, { ...options, id: options.id ?? heads[0].id }).expandFrom(heads, options)
  }

  /** As `fromEntry`, with the heads read from `blocks` too. */
  static async fromEntryHash<T>(
    blocks: Blocks,
    identity: Writer,
    hashes: string | readonly string[],
    options: OpenOptions<T> = {},
  ): Promise<Log<T>> {
    const heads = [hashes].flat()
    const id = options.id ?? (await new Gate(blocks, options).fetch(heads[0]!, options)).id
    return new Log<T>(blocks, identity, { ...options, id }).expandFrom(heads, options)
  }

  /** The writer's key, and the greatest time in the log. */
  get clock(): Clock {
    return { id: this.identity?.publicKey ?? '', time: this.heads[0]?.clock.time ?? 0 }
  }

  /** The entries that no other has as a parent, newest first. A `length` does not cut them off. */
  get heads(): Entry<T>[] {
    return this.#graph.heads()
  }

  /** Where the loaded log ends: first entries, and those with a parent that is not loaded. Oldest first. */
  get tails(): Entry<T>[] {
    return this.#graph.order.filter(({ next }) => next.length === 0 || !next.every((hash) => this.has(hash)))
  }

  /** The hashes from which `expand` goes on. */
  get missing(): string[] {
    return this.#graph.missing()
  }

  /** False while the log is partly loaded. */
  get complete(): boolean {
    return this.missing.length === 0
  }

  /** How many entries are loaded. Those with the same signed bytes count once. */
  get length(): number {
    return this.#graph.order.length
  }

  /** The loaded entries, oldest first. */
  get values(): Entry<T>[] {
    return [...this.#graph.order]
  }

  /** Undefined unless the entry is loaded. */
  get(hash: string): Entry<T> | undefined {
    return this.#graph.entries.get(hash)
  }

  /** Whether the entry is loaded. One that is `missing` is not. */
  has(entry: string | Pick<Entry, 'hash'>): boolean {
    return this.#graph.entries.has(hashOf(entry))
  }

  /** Part of `values`. A bound that is not loaded is ERR_NOT_FOUND. */
  iterator({ gt, gte, lt, lte, limit, reverse }: LogRange = {}): IterableIterator<Entry<T>> {
    const at = (hash: string | undefined, offset: number, otherwise: number): number => {
      if (hash === undefined) return otherwise
      if (this.has(hash)) return this.#graph.indexOf(this.get(hash)!) + offset
      throw new HashloomError('ERR_NOT_FOUND', `entry ${hash} is not in the log ${this.id}`)
    }
    const start = Math.max(at(gt, 1, 0), at(gte, 0, 0))
    const end = Math.min(at(lt, 0, this.length), at(lte, 1, this.length))
    const count = Math.max(0, Math.min(end - start, countOf('limit', limit)))
    const { order } = this.#graph
    return (reverse ? order.slice(end - count, end).reverse() : order.slice(start, start + count)).values()
  }

  /** `payload` is any value that DAG-CBOR holds, but null. It is copied at once. */
  async append(payload: T, options: AbortOptions = {}): Promise<Entry<T>> {
    checkProtection('append', options)
    const { identity } = this
    if (!identity) throw new HashloomError('ERR_DENIED', `the log ${this.id} was opened with no identity to sign with`)
    const encodedPayload = payload === null ? encodePayload(payload) : encodeValue(payload, { name: 'payload' })
    return this.#inTurn(options, async () => {
      const { referencesCount = 0, encryption } = this.#options
      const { heads } = this
      const newest = this.iterator({ reverse: true, limit: newestNeeded(heads.length, referencesCount) })
      const placement = placeEntry(heads, Array.from(newest, hashOf))
      const signed = await createEntry(identity, { id: this.id, ...placement, encodedPayload }, encryption)
      const entry = await this.#gate.allow(signed, identity)
      await this.#store(this.#identityStored ? [entry] : [identity, entry], options)
      this.#identityStored = true
      this.#graph.add([entry])
      return entry
    })
  }

  /** Takes in the entries of another log with the same id, after verifying them, and copies their blocks. */
  async join(other: Log<T>, options: JoinOptions = {}): Promise<this> {
    const length = countOf('length', options.length)
    if (!Log.isLog(other)) throw new HashloomError('ERR_INVALID', 'only a log can be joined')
    if (other.id !== this.id)
      throw new HashloomError('ERR_INVALID', `the log ${other.id} cannot be joined to ${this.id}`)
    return this.#inTurn(options, async () => {
      const loaded = new Set(other.#graph.entries.keys())
      const offered = [...other.#graph.entries.values(), ...other.heads.filter(({ hash }) => !loaded.has(hash))]
      // From the bytes, since the objects may have been changed.
      const decoded = await Promise.all(
        offered.filter((one) => !this.has(one)).map(({ bytes }) => this.#gate.decode(bytes)),
      )
      const { entries, writers } = await this.#gate.admit(this.id, decoded, options, other.#blocks)
      this.#graph.check(entries)
      await this.#store([...writers, ...entries], options)
      this.#graph.add(
        entries.filter(({ hash }) => loaded.has(hash)),
        entries.filter(({ hash }) => !loaded.has(hash)),
      )
      this.#graph.trim(length)
      return this
    })
  }

  /** Loads up to `length` more entries, the newest of those that are missing. */
  async expand(options: LoadOptions<T> = {}): Promise<this> {
    return this.#inTurn(options, () => this.#load(this.missing, options))
  }

  /** Loads up to `length` more entries: the newest among `entries` and their ancestors. They may be new heads. */
  async expandFrom(
    entries: string | Entry<T> | readonly (string | Entry<T>)[],
    options: LoadOptions<T> = {},
  ): Promise<this> {
    return this.#inTurn(options, () => this.#load([entries].flat() as (string | Entry<T>)[], options))
  }

  async #load(from: readonly (string | Entry<T>)[], options: LoadOptions<T>): Promise<this> {
    const length = countOf('length', options.length)
    const excluded = new Set([...(options.exclude ?? [])].map(hashOf))
    const given = await Promise.all(
      from.flatMap((one) => (typeof one === 'string' ? [] : this.#gate.decode(one.bytes))),
    )
    const known = new Map(given.map((entry) => [entry.hash, entry]))
    const fetch = async (hash: string): Promise<Entry> => known.get(hash) ?? this.#gate.fetch(hash, options)
    const starts = this.#firstMissing(from.map(hashOf)).filter((hash) => !excluded.has(hash))

    const entries: Entry<T>[] = []
    let batch: Entry[] = []
    const admit = async (): Promise<void> => {
      for (const entry of (await this.#gate.admit(this.id, batch, options)).entries) {
        entries.push(entry)
        options.onProgress?.(entry, entries.length)
      }
      batch = []
    }
    for await (const entry of walk(starts, { fetch, length, skip: (hash) => excluded.has(hash) || this.has(hash) })) {
      if (batch.push(entry) === VERIFY_BATCH) await admit()
    }
    await admit()
    const reached = new Set([...this.missing, ...entries.flatMap(({ hash, next }) => [hash, ...next])])
    const beyond = await Promise.all(starts.filter((hash) => !reached.has(hash)).map(fetch))
    const heads = (await this.#gate.admit(this.id, beyond, options)).entries
    this.#graph.check([...entries, ...heads])
    await this.#store(
      [...entries, ...heads].filter(({ hash }) => known.has(hash)),
      options,
    )
    this.#graph.add(entries, heads)
    return this
  }

  /** Follows `hashes` through the loaded entries to the first that are not. */
  #firstMissing(hashes: readonly string[]): string[] {
    const reached = new Set(hashes)
    for (const hash of reached) for (const parent of this.get(hash)?.next ?? []) reached.add(parent)
    return [...reached].filter((hash) => !this.has(hash))
  }

  /** Resolves to one CID to load the log from. It links to every loaded block, so a pin or a CAR of it holds them all. */
  async save(options: AbortOptions = {}): Promise<CID> {
    return this.#inTurn(options, () => {
      const entries = [...this.#graph.entries.values(), ...this.heads].sort(oldestFirst)
      const hashes = new Set(entries.flatMap(({ identity, hash }) => [identity, hash]))
      return saveSnapshot(this.#blocks, this.toJSON(), [...hashes].map(hashToCid), options)
    })
  }

  /** The id and the hashes of the heads, which is all that `fromJSON` needs. */
  toJSON(): LogJson {
    return { id: this.id, heads: this.heads.map(hashOf) }
  }

  /** `toJSON` as UTF-8. */
  toBuffer(): Uint8Array {
    return new TextEncoder().encode(JSON.stringify(this))
  }

  /** A tree, newest first. */
  toString(describe: (payload: T) => string = describePayload): string {
    const loaded = [...this.#graph.entries.values()].sort(newestFirst)
    return formatTree(loaded, this.values.reverse(), describe)
  }

  async #store(blocks: readonly Block[], { signal }: AbortOptions): Promise<void> {
    if (blocks.length > 0)
      await this.#blocks.putMany(
        blocks.map(({ cid, bytes }) => ({ cid, bytes })),
        { signal },
      )
  }

  #inTurn<Result>({ signal }: AbortOptions, work: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => {
      signal?.throwIfAborted()
      return work()
    })
    this.#queue = result.catch(() => {}).then(() => this.#gate.rest())
    return result
  }
}
