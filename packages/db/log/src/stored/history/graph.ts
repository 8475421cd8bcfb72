import { isHash } from '@hashloom/entry'
import {
  type AbortOptions,
  type Ancestry,
  type DroppedEntry,
  HashloomError,
  type KeyRange,
  type LogReader,
} from '@hashloom/interface'
import { compareTwins, hashOfOrder } from '../../rules.ts'
import { fromSortable, sortable } from '../../sortable.ts'
import { ROW } from '../storage/layout.ts'
import { unpack } from '../storage/records.ts'
import { damagedIndex, keysOf, type Rows } from '../storage/rows.ts'
import type { History, OpenCut, StoredEntry } from '../views.ts'
import { LogEntry, readEntry } from './entries.ts'
import { headOrders } from './frontier.ts'
import { type Node, type Place, Reach } from './reach.ts'
import type { Source } from './source.ts'

export interface SequenceRow extends Place {
  readonly hash: string
  readonly identity: string
}

/** What `Graph.resolve` has found. */
export interface Resolved {
  readonly nodes: Node[]
  /** Of the entries that were asked for. */
  readonly times: number[]
  /** Entries that are needed and not applied. */
  readonly absent: string[]
}

export type NodeRecord = [seq: number, chain: number, time: number, floor: number, above: readonly number[] | null]
export type SequenceRecord = [hash: string, chain: number, identity: string]

/** The applied entries and their ancestry. Inside a commit, it also sees those that the commit adds. */
export class Graph implements History {
  /** What the commit adds, parents first. Empty outside a commit. */
  readonly added: Map<string, { readonly node: Node; readonly entry: LogEntry }> = new Map()
  /** The cut of one commit or moment, which a later one must not replace. */
  pinned: OpenCut | undefined
  readonly #rows: Rows
  readonly #source: Source

  constructor(rows: Rows, source: Source) {
    this.#rows = rows
    this.#source = source
  }

  get cut(): OpenCut | undefined {
    return this.pinned ?? this.#source.cut
  }

  /** The node, if it is in memory. */
  peek(hash: string): Node | undefined {
    return this.added.get(hash)?.node ?? this.#source.nodes.get(hash)
  }

  async node(hash: string): Promise<Node | undefined> {
    const known = this.peek(hash)
    if (known !== undefined || !isHash(hash)) return known
    const bytes = await this.#rows.get(ROW.node + hash)
    if (bytes === undefined) return undefined
    const [seq, chain, time, floor, above] = unpack<NodeRecord>(bytes)
    const node = { hash, seq, chain, time, floor, above }
    this.#source.nodes.set(hash, node)
    return node
  }

  /** `time`, if the entry's is known, saves looking for one that is newer than all that were dropped. */
  async dropped(hash: string, time = 0): Promise<DroppedEntry | undefined> {
    const open = this.cut
    return open && time <= open.cut.time && isHash(hash) ? open.base.dropped(hash) : undefined
  }

  /** Whether the entry is applied, or was until a cut dropped it. */
  async knows(hash: string, time?: number): Promise<boolean> {
    return ((await this.node(hash)) ?? (await this.dropped(hash, time))) !== undefined
  }

  /** The nodes of some entries. A dropped one stands for the newest entries that it had seen and that are never dropped. */
  async resolve(hashes: readonly string[]): Promise<Resolved> {
    const resolved: Resolved = { nodes: [], times: [], absent: [] }
    for (const hash of hashes) {
      const found = this.peek(hash) ?? (await this.node(hash)) ?? (await this.dropped(hash))
      if (found === undefined) resolved.absent.push(hash)
      else {
        resolved.times.push(found.time)
        if ('seq' in found) resolved.nodes.push(found)
        else {
          for (const seen of found.seen) {
            const node = await this.node(seen)
            if (node) resolved.nodes.push(node)
            else resolved.absent.push(seen)
          }
        }
      }
    }
    return resolved
  }

  /** Rejects if one of them is not applied. */
  async nodes(hashes: readonly string[]): Promise<Node[]> {
    const { nodes, absent } = await this.resolve(hashes)
    if (absent.length === 0) return nodes
    throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(absent[0])} is not an entry of ${this.#source.id}`)
  }

  async seqOf(hash: string): Promise<number | undefined> {
    return (this.peek(hash) ?? (await this.node(hash)))?.seq
  }

  async heads(): Promise<string[]> {
    return (await headOrders(this.#rows)).map(hashOfOrder)
  }

  async get(hash: string, options?: AbortOptions): Promise<LogEntry | undefined> {
    options?.signal?.throwIfAborted()
    return (await this.node(hash)) && this.load(hash)
  }

  async load(hash: string): Promise<LogEntry> {
    const added = this.added.get(hash)
    if (added !== undefined) return added.entry
    const entry = await readEntry(this.#source.repository.blocks, hash, this.#source.cipher)
    const author = this.#source.authors.get(entry.identity) ?? (await this.author(entry.identity))
    if (author === undefined) throw damagedIndex()
    this.#source.authors.set(entry.identity, author)
    return new LogEntry(entry, author)
  }

  async loadAt(seq: number): Promise<LogEntry> {
    return this.load((await this.row(seq)).hash)
  }

  /** The id in an identity that an applied entry names. */
  async author(identity: string): Promise<string | undefined> {
    const bytes = await this.#rows.get(ROW.writer + identity)
    return bytes && unpack<string>(bytes)
  }

  reach(nodes: readonly Node[]): Reach {
    return new Reach(nodes, async ({ hash }) => this.nodes((await this.load(hash)).next))
  }

  async ancestry(heads: readonly string[]): Promise<Ancestry> {
    const reach = this.reach(await this.nodes(heads))
    return {
      has: async (hash) => {
        const node = this.peek(hash) ?? (await this.node(hash))
        return node !== undefined && reach.includes(node)
      },
    }
  }

  async isAncestor(ancestor: string, hash: string): Promise<boolean> {
    const older = this.peek(ancestor) ?? (await this.node(ancestor))
    const newer = this.peek(hash) ?? (await this.node(hash))
    if (older === undefined || newer === undefined || older.seq >= newer.seq) return false
    return older.seq <= newer.floor || this.reach([newer]).includes(older)
  }

  async *since(heads: readonly string[], options?: Parameters<LogReader['since']>[1]): AsyncGenerator<string> {
    const { author } = options ?? {}
    for await (const { hash, identity } of this.rowsSince(heads, options)) {
      if (author === undefined || author === (this.#source.authors.get(identity) ?? (await this.author(identity)))) {
        yield hash
      }
    }
  }

  /** As `since`, with all that the sequence has about each entry. */
  async *rowsSince(heads: readonly string[], options?: AbortOptions): AsyncGenerator<SequenceRow> {
    const reach = this.reach((await this.resolve(heads)).nodes)
    for await (const row of this.inSequence(reach.floor, undefined, options)) {
      if (!(reach.exact ? reach.shows(row) : await reach.includes(row))) yield row
    }
  }

  inOrder(range?: KeyRange, options?: AbortOptions): AsyncIterable<{ readonly key: string }> {
    return this.#rows.scan(ROW.order, range, options)
  }

  async twins({ digest }: StoredEntry): Promise<string[]> {
    const hashes = await keysOf(this.#rows.scan(ROW.twin + digest))
    return hashes.length > 1 ? hashes.sort(compareTwins) : []
  }

  async *inSequence(after: number, last?: number, options?: AbortOptions): AsyncGenerator<SequenceRow> {
    const range = { gt: sortable(after), lte: last === undefined ? undefined : sortable(last) }
    for await (const { key, value } of this.#rows.scan(ROW.sequence, range, options)) {
      yield sequenceRow(fromSortable(key), value)
    }
  }

  async row(seq: number): Promise<SequenceRow> {
    const bytes = await this.#rows.get(ROW.sequence + sortable(seq))
    if (bytes === undefined) throw damagedIndex()
    return sequenceRow(seq, bytes)
  }

  /** The next entry after number `seq`, which must exist. A cut leaves holes in the sequence. */
  async rowAfter(seq: number): Promise<SequenceRow> {
    const bytes = await this.#rows.get(ROW.sequence + sortable(seq + 1))
    if (bytes !== undefined) return sequenceRow(seq + 1, bytes)
    for await (const row of this.cut ? this.inSequence(seq) : []) return row
    throw damagedIndex()
  }
}

function sequenceRow(seq: number, bytes: Uint8Array): SequenceRow {
  const [hash, chain, identity] = unpack<SequenceRecord>(bytes)
  return { seq, hash, chain, identity }
}
