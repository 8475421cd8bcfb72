import type { AbortOptions, KeyRange, Operation, SealedOperation, Table } from '@hashloom/interface'
import { fromHex, toHex } from '@hashloom/keys/hex'
import { type IndexStorage, orderOf, type TableKey } from '@hashloom/log/stored'

/** An operation without an entry, as the table has it. */
export interface SealedRow extends Omit<SealedOperation, 'cursor' | 'operation'> {
  readonly order: string
  /** The one key that it touches, whose rows have the operation. */
  readonly key: string | undefined
  /** Set if it touches no key, or several. */
  readonly operation: Operation | undefined
}

type Stored = [writer: number, digest: Uint8Array, operation?: Operation]
type Writer = [key: string, author: string]

const HASH_LENGTH = 49
/** The length of a number that `numbered` has written, by its first letter. */
const lengthAt = (text: string, at: number): number => 1 + text.charCodeAt(at) - 0x60

/** A number as an order starts with it: text that sorts as the numbers do. */
function numbered(number: number): string {
  return orderOf({ clock: { id: '', time: number }, hash: '' })
}

function numberAt(text: string, at: number): number {
  return Number.parseInt(text.slice(at + 1, at + lengthAt(text, at)), 36)
}

/**
 * Lists the operations that have no entry by time and hash, with their stamps. There is one for each record of a
 * compacted database, so a row leaves the operation to its key's row, and has its writer as a number.
 */
export class SealedTable {
  readonly #rows: Table<Stored>
  /** One row, since there are about as many as devices. */
  readonly #writers: Table<Writer[]>
  #listed: Writer[] | undefined

  constructor(index: IndexStorage, key: TableKey) {
    this.#rows = index.table(key, 's')
    this.#writers = index.table(key, 'sw')
  }

  async set(sealed: Omit<SealedOperation, 'cursor'>, keys: readonly string[]): Promise<void> {
    const { clock, author, digest, operation } = sealed
    this.#listed ??= (await this.#writers.get('')) ?? []
    let writer = this.#listed.findIndex(([key, id]) => key === clock.id && id === author)
    if (writer === -1) {
      writer = this.#listed.push([clock.id, author]) - 1
      await this.#writers.set('', this.#listed)
    }
    const stored: Stored = keys.length === 1 ? [writer, fromHex(digest)!] : [writer, fromHex(digest)!, operation]
    await this.#rows.set(rowKey(sealed, keys), stored)
  }

  async get(
    sealed: Pick<SealedOperation, 'hash' | 'clock' | 'part'>,
    keys: readonly string[],
  ): Promise<SealedRow | undefined> {
    const key = rowKey(sealed, keys)
    for await (const row of this.#read({ gte: key, lte: key })) return row
    return undefined
  }

  delete(sealed: Pick<SealedOperation, 'hash' | 'clock' | 'part'>, keys: readonly string[]): Promise<void> {
    return this.#rows.delete(rowKey(sealed, keys))
  }

  /** Those of one entry, by their parts. */
  of(hash: string, time: number, limit?: number): AsyncGenerator<SealedRow> {
    return this.#read({ prefix: numbered(time) + hash, limit })
  }

  /** In the order of their entries, within bounds that are orders. */
  async *range({ gt, gte, lt, lte, reverse }: KeyRange, options?: AbortOptions): AsyncGenerator<SealedRow> {
    const timeOf = (order: string): string => order.slice(0, lengthAt(order, 0))
    const [from, to] = [gte ?? gt, lte ?? lt]
    const fits = ({ order }: SealedRow): boolean =>
      !((gt && order <= gt) || (gte && order < gte) || (lt && order >= lt) || (lte && order > lte))
    // Rows of one time lie together, but not in the order of their writers.
    const sorted = (rows: SealedRow[]): SealedRow[] =>
      rows.filter(fits).sort((a, b) => (a.order === b.order ? 0 : a.order < b.order !== !!reverse ? -1 : 1))
    const group: SealedRow[] = []
    for await (const row of this.#read({ gte: from && timeOf(from), lt: to && `${timeOf(to)}~`, reverse }, options)) {
      if (group.length > 0 && group[0]!.clock.time !== row.clock.time) yield* sorted(group.splice(0))
      group.push(row)
    }
    yield* sorted(group)
  }

  async *#read(range: KeyRange, options?: AbortOptions): AsyncGenerator<SealedRow> {
    // A cut numbers the writers anew, so they are read for each scan, after it has taken its moment.
    let writers: Writer[] | undefined
    for await (const { key: row, value } of this.#rows.range(range, options)) {
      writers ??= this.#listed ?? (await this.#writers.get('')) ?? []
      const [writer, digest, operation] = value
      const [id, author] = writers[writer] ?? ['', '']
      const start = lengthAt(row, 0)
      const end = start + HASH_LENGTH
      const [hash, clock, part] = [row.slice(start, end), { id, time: numberAt(row, 0) }, numberAt(row, end) - 1]
      const key = operation === undefined ? row.slice(end + lengthAt(row, end)) : undefined
      const order = orderOf({ clock, hash })
      yield { hash, clock, order, author, digest: toHex(digest), part: part < 0 ? undefined : part, key, operation }
    }
  }
}

function rowKey(
  { hash, clock, part = -1 }: Pick<SealedOperation, 'hash' | 'clock' | 'part'>,
  keys: readonly string[],
): string {
  return numbered(clock.time) + hash + numbered(part + 1) + (keys[0] ?? '')
}
