// The kinds of rows that every entry adds to are stored under a short prefix, the log's space, and in a shorter form.
// All that reads or changes rows sees them as plain ones. docs/formats/repository.md has the table.
import type { AbortOptions, Change, DatastoreReader, KeyRange, Pair } from '@hashloom/interface'
import { equals, fromString } from 'multiformats/bytes'
import { hashOfOrder } from '../../rules.ts'
import { fromSortable, sortable } from '../../sortable.ts'
import type { NodeRecord, SequenceRecord } from '../history/graph.ts'
import type { Codec, EncodedRows } from '../storage/format.ts'
import { type Location, NOTHING, ROW } from '../storage/layout.ts'
import { pack, unpack } from '../storage/records.ts'
import { type Overlay, type Rows, storedRows } from '../storage/rows.ts'
import type { State } from '../storage/state.ts'
import { Codes, codeRows } from './codes.ts'
import { joinKeptRecords } from './kept-records.ts'
import { scanOrders, shortClock } from './orders.ts'
import { digestOf, type Facts, hashOf, RUN, Runs } from './runs.ts'
import { isShort, shortener, wholeValue } from './values.ts'

/** An entry is found by this much of the end of its hash. The row lists all entries that share it. */
const HASH_END = 8
/** Of the end of an address. Nobody can make enough addresses that share so much. */
const LONGEST_SPACE = 16
const IN_SPACE: readonly string[] = [ROW.node, ROW.sequence, ROW.order, ROW.index, ROW.leftOut, ROW.note]

export const compactCodec: Codec = {
  open: (datastore, log, space) => new CompactRows(datastore, log, space),
  async allot(datastore, { prefix, owner }) {
    const own = fromString(prefix)
    let free: string | undefined
    for (let length = 3; length <= LONGEST_SPACE; length++) {
      // No plain prefix has an underscore, so neither kind can be the start of the other.
      const key = `db/${owner.slice(-length)}_`
      const value = await datastore.get(key)
      if (value && equals(value, own)) return { condition: { key, value }, change: { key, value } }
      if (value === undefined) free ??= key
    }
    return { condition: { key: free!, value: undefined }, change: { key: free!, value: own } }
  },
}

/** The start of a key that names a table of the index, if that is a key's history, whose keys are orders. */
function historyOf(key: string): string | undefined {
  const [start, length] = /^i(\d+):h/.exec(key) ?? []
  return start && key.slice(0, start.length - 1 + Number(length))
}

class CompactRows implements EncodedRows {
  readonly #datastore: DatastoreReader
  readonly #log: Location
  readonly #space: string
  readonly #plain: Rows
  readonly #rows: Rows
  readonly #codes: Codes
  readonly #runs: Runs

  constructor(datastore: DatastoreReader, log: Location, space: string) {
    this.#datastore = datastore
    this.#log = log
    this.#space = space
    this.#plain = storedRows(datastore, log.prefix)
    this.#rows = storedRows(datastore, space)
    this.#codes = new Codes(this.#rows)
    this.#runs = new Runs(this.#rows)
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    const kind = key[0]!
    if (!IN_SPACE.includes(kind)) return this.#plain.get(key)
    if (kind === ROW.node) {
      const facts = await this.#find(key.slice(1))
      return facts && pack([facts.seq, facts.chain, facts.time, facts.floor, facts.above] satisfies NodeRecord)
    }
    if (kind === ROW.sequence) {
      const facts = await this.#runs.get(fromSortable(key.slice(1)))
      return facts && this.#sequenceRow(facts)
    }
    if (kind === ROW.order) {
      const facts = await this.#find(hashOfOrder(key))
      return facts && this.#rows.get(kind + (await shortClock(key.slice(1), this.#codes)) + sortable(facts.seq))
    }
    const value = await this.#rows.get(historyOf(key) ? await this.#historyKey(key) : key)
    return value && isShort(value) ? wholeValue(key, value, this.#codes) : value
  }

  scan(prefix: string, range?: KeyRange, options?: AbortOptions): AsyncIterable<Pair> {
    const kind = prefix[0]!
    if (!IN_SPACE.includes(kind)) return this.#plain.scan(prefix, range, options)
    if (kind === ROW.sequence) return this.#sequence(range, options)
    const table = kind === ROW.order ? kind : historyOf(prefix)
    if (table === undefined) return this.#whole(prefix, this.#rows.scan(prefix, range, options))
    const hashAt = kind === ROW.order ? this.#hashAt : (end: string) => `zdpu${end}`
    const stored = { rows: this.#rows, codes: this.#codes, table }
    const pairs = scanOrders(stored, hashAt, prefix.slice(table.length), range, options)
    return kind === ROW.order ? pairs : this.#whole(prefix, pairs)
  }

  async encode(overlay: Overlay, before: Readonly<State>, state: Readonly<State>): Promise<Change[]> {
    const fresh = new Map<string, string>()
    const shorten = shortener(this.#codes, fresh)
    const [plain, compact]: [Change[], Change[]] = [[], []]
    const added: Facts[] = []
    const byEnd = new Map<string, number[]>()
    const nodeOf = async (hash: string): Promise<NodeRecord> => unpack((await overlay.get(ROW.node + hash))!)
    for (const { key, value } of overlay.changes('')) {
      const kind = key[0]!
      if (!IN_SPACE.includes(kind)) plain.push({ key: this.#log.prefix + key, value })
      else if (kind === ROW.order) {
        const [seq] = await nodeOf(hashOfOrder(key))
        compact.push({
          key: kind + (await shortClock(key.slice(1), this.#codes, fresh)) + sortable(seq),
          value: NOTHING,
        })
      } else if (kind === ROW.sequence) {
        const [hash, , identity] = unpack<SequenceRecord>(value!)
        const [seq, chain, time, floor, above] = await nodeOf(hash)
        added.push({
          seq,
          digest: digestOf(hash),
          chain,
          time,
          floor,
          above,
          identity: await this.#codes.find(identity, fresh),
        })
        const end = ROW.node + hash.slice(-HASH_END)
        byEnd.set(end, [...(byEnd.get(end) ?? []), seq])
      } else if (kind !== ROW.node) {
        const stored = historyOf(key) ? await this.#historyKey(key, fresh) : key
        compact.push({ key: stored, value: value && (await shorten(key, value)) })
      }
    }
    const lookups = Array.from(byEnd, async ([key, seqs]) => ({
      key,
      value: pack([...(await this.#seqs(key)), ...seqs]),
    }))
    const rows = compact.concat(
      await Promise.all(lookups),
      await this.#runs.encode(added, before.length),
      codeRows(fresh),
    )
    const passes = before.phase + state.phase === '' && Math.floor(state.length / RUN) > Math.floor(before.length / RUN)
    return plain.concat(
      rows.map(({ key, value }) => ({ key: this.#space + key, value })),
      passes ? await joinKeptRecords(this.#datastore, this.#log.owner, before.length) : [],
    )
  }

  async #seqs(key: string): Promise<number[]> {
    const bytes = await this.#rows.get(key)
    return bytes ? unpack(bytes) : []
  }

  async #find(hash: string): Promise<Facts | undefined> {
    for (const seq of await this.#seqs(ROW.node + hash.slice(-HASH_END))) {
      const facts = await this.#runs.get(seq)
      if (facts && equals(facts.digest, digestOf(hash))) return facts
    }
    return undefined
  }

  readonly #hashAt = async (seq: string): Promise<string | undefined> => {
    const facts = await this.#runs.get(fromSortable(seq))
    return facts && hashOf(facts.digest)
  }

  async #historyKey(key: string, fresh?: Map<string, string>): Promise<string> {
    const table = historyOf(key)!
    return (
      table + (await shortClock(key.slice(table.length), this.#codes, fresh)) + hashOfOrder(key).slice('zdpu'.length)
    )
  }

  async #sequenceRow({ digest, chain, identity }: Facts): Promise<Uint8Array> {
    return pack([hashOf(digest), chain, await this.#codes.text(identity)] satisfies SequenceRecord)
  }

  async *#sequence(range: KeyRange = {}, options?: AbortOptions): AsyncGenerator<Pair> {
    for await (const facts of this.#runs.range(range, options)) {
      yield { key: sortable(facts.seq), value: await this.#sequenceRow(facts) }
    }
  }

  async *#whole(prefix: string, pairs: AsyncIterable<Pair>): AsyncGenerator<Pair> {
    for await (const pair of pairs) {
      yield isShort(pair.value)
        ? { key: pair.key, value: await wholeValue(prefix + pair.key, pair.value, this.#codes) }
        : pair
    }
  }
}
