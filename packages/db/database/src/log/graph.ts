import { isHash } from '@hashloom/entry/internal'
import {
  type AbortOptions,
  type Ancestry,
  type BlockReader,
  type Cipher,
  HashloomError,
  type LogReader,
} from '@hashloom/interface'
import { fromSortable, hashOfOrder, ROW, sortable } from '../storage/layout.ts'
import { Recent } from '../storage/recent.ts'
import { unpack } from '../storage/records.ts'
import { damagedIndex, type Rows } from '../storage/rows.ts'
import { LogEntry, storedEntry } from './entries.ts'
import { headOrders } from './frontier.ts'
import { type Node, type Place, Reach } from './reach.ts'

export interface JournalRow extends Place {
  readonly hash: string
  readonly identity: string
}

export type NodeRecord = [seq: number, chain: number, time: number, floor: number, above: readonly number[] | null]
export type JournalRecord = [hash: string, chain: number, identity: string]

/** Where an open database reads entries, and what it remembers of committed ones, which never change. */
export class LogSource {
  readonly address: string
  readonly blocks: BlockReader
  readonly nodes: Recent<Node> = new Recent(2048)
  readonly authors: Recent<string> = new Recent(512)
  cipher: Cipher | undefined

  constructor(address: string, blocks: BlockReader) {
    this.address = address
    this.blocks = blocks
  }
}

/** The applied entries and their ancestry. Inside a commit, it also sees those that the commit adds. */
export class Graph implements LogReader {
  readonly added: Map<string, { readonly node: Node; readonly entry: LogEntry }> = new Map()
  readonly #rows: Rows
  readonly #source: LogSource

  constructor(rows: Rows, source: LogSource) {
    this.#rows = rows
    this.#source = source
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

  async nodes(hashes: readonly string[]): Promise<Node[]> {
    const nodes: Node[] = []
    for (const hash of hashes) {
      const node = this.peek(hash) ?? (await this.node(hash))
      if (node === undefined) throw this.notFound(hash)
      nodes.push(node)
    }
    return nodes
  }

  notFound(hash: string): HashloomError {
    return new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(hash)} is not an entry of ${this.#source.address}`)
  }

  /** Newest first. */
  async heads(): Promise<string[]> {
    return (await headOrders(this.#rows)).map(hashOfOrder)
  }

  async get(hash: string, options?: AbortOptions): Promise<LogEntry | undefined> {
    options?.signal?.throwIfAborted()
    return (await this.node(hash)) && this.load(hash)
  }

  /** An entry that is known to be applied. */
  async load(hash: string): Promise<LogEntry> {
    const added = this.added.get(hash)
    if (added !== undefined) return added.entry
    const entry = await storedEntry(this.#source.blocks, hash, this.#source.cipher)
    const author = this.#source.authors.get(entry.identity) ?? (await this.author(entry.identity))
    if (author === undefined) throw damagedIndex()
    this.#source.authors.set(entry.identity, author)
    return new LogEntry(entry, author)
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

  async *rowsSince(heads: readonly string[], options?: AbortOptions): AsyncGenerator<JournalRow> {
    const known: Node[] = []
    for (const hash of heads) {
      const node = await this.node(hash)
      if (node !== undefined) known.push(node)
    }
    const reach = this.reach(known)
    for await (const row of this.journal(reach.floor, undefined, options)) {
      if (!(reach.exact ? reach.shows(row) : await reach.includes(row))) yield row
    }
  }

  /** The entries after number `after`, up to number `last`. */
  async *journal(after: number, last?: number, options?: AbortOptions): AsyncGenerator<JournalRow> {
    const range = { gt: sortable(after), lte: last === undefined ? undefined : sortable(last) }
    for await (const { key, value } of this.#rows.scan(ROW.journal, range, options)) {
      yield journalRow(fromSortable(key), value)
    }
  }

  async row(seq: number): Promise<JournalRow> {
    const bytes = await this.#rows.get(ROW.journal + sortable(seq))
    if (bytes === undefined) throw damagedIndex()
    return journalRow(seq, bytes)
  }
}

function journalRow(seq: number, bytes: Uint8Array): JournalRow {
  const [hash, chain, identity] = unpack<JournalRecord>(bytes)
  return { seq, hash, chain, identity }
}
