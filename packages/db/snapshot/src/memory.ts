import { decodeValue, encodeValue } from '@hashloom/cbor'
import {
  type DatabaseEntry,
  type EntryRange,
  HashloomError,
  type KeyRange,
  type LogReader,
  type Stamped,
  type StoreType,
  type StoreWriter,
  type Table,
  type VersionRange,
} from '@hashloom/interface'
import { compareKeys, keyInterval } from '@hashloom/repository'
import { createPacer } from '@hashloom/tasks'
import sortedBtree from 'sorted-btree'
import { keysOf, oldestFirst, UNBOUNDED } from './rows.ts'

// The package is CommonJS: Node hands over its whole exports object, and a bundler may hand over the class.
const BTree = sortedBtree.default ?? sortedBtree
type Sorted<Value> = InstanceType<typeof BTree<string, Value>>

const sorted = <Value>(): Sorted<Value> => new BTree<string, Value>(undefined, compareKeys)

function within<Value>(map: Sorted<Value>, range: KeyRange): [string, Value][] {
  const { from, to } = keyInterval(range)
  const pairs = map.size === 0 ? [] : map.getRange(from, to ?? map.maxKey()!, to === undefined)
  return (range.reverse ? pairs.reverse() : pairs).slice(0, range.limit)
}

function memoryTable<Value>(): Table<Value> {
  const rows = sorted<Uint8Array>()
  return {
    get: async (key) => (rows.has(key) ? (decodeValue(rows.get(key)!) as Value) : undefined),
    async *range(range = {}) {
      for (const [key, bytes] of within(rows, range)) yield { key, value: decodeValue(bytes) as Value }
    },
    set: async (key, value) => void rows.set(key, encodeValue(value, UNBOUNDED)),
    delete: async (key) => void rows.delete(key),
  }
}

function noAncestry(): never {
  throw new HashloomError('ERR_COMPACTED', 'a snapshot has operations and their stamps, and not their ancestry')
}

/** A log that knows of each entry what its stamp says. */
export function stampLog(find: (hash: string) => Promise<Stamped | undefined>): LogReader {
  return {
    async get(hash): Promise<DatabaseEntry | undefined> {
      const found = await find(hash)
      if (found === undefined) return undefined
      const { digest, author, writer, time, operation } = found
      const clock = { id: writer, time }
      return { hash, digest, author, clock, operation, identity: '', next: [], bytes: new Uint8Array(0) }
    },
    ancestry: async () => noAncestry(),
    isAncestor: async () => noAncestry(),
    since: noAncestry,
  }
}

/** The state that these operations give, with the store type's tables, all in memory. */
export async function stateInMemory(type: StoreType, operations: readonly Stamped[]): Promise<StoreWriter> {
  const all: Stamped[] = []
  const byHash = new Map<string, Stamped>()
  const byKey = sorted<Stamped[]>()
  const tables = new Map<string, Table>()
  const copy = (stamped: Stamped): Stamped => ({
    ...stamped,
    operation: decodeValue(encodeValue(stamped.operation, UNBOUNDED)) as Stamped['operation'],
  })

  function orderOf(hash: string | undefined): string | undefined {
    if (hash === undefined || byHash.has(hash)) return hash && byHash.get(hash)!.order
    throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(hash)} is not an entry of this snapshot`)
  }

  const state: StoreWriter = {
    log: stampLog(async (hash) => byHash.get(hash)),
    settings: memoryTable(),
    validated: undefined,
    keep() {},
    table<Value>(name: string) {
      if (!tables.has(name)) tables.set(name, memoryTable())
      return tables.get(name) as Table<Value>
    },
    newest: async (key) => byKey.get(key) && copy(byKey.get(key)!.at(-1)!),
    entry: async (hash) => byHash.get(hash) && copy(byHash.get(hash)!),
    async *versions(key) {
      yield* (byKey.get(key) ?? []).map(copy).reverse()
    },
    async *keys(range: VersionRange = {}) {
      const newest = within(byKey, { ...range, limit: undefined }).map(([key, list]) => ({ key, ...list.at(-1)! }))
      const shown = newest.filter(({ operation }) => !range.skipDeleted || operation.op !== 'DEL')
      for (const each of shown.slice(0, range.limit)) yield { ...copy(each), key: each.key }
    },
    async *entries(range: EntryRange = {}) {
      const [gt, gte, lt, lte] = [range.gt, range.gte, range.lt, range.lte].map(orderOf)
      const { from, to } = keyInterval({ gt, gte, lt, lte })
      const some = all.filter(({ order }) => order >= from && (to === undefined || order < to))
      for (const each of (range.reverse ? some.reverse() : some).slice(0, range.limit)) yield copy(each)
    },
  }

  const pace = createPacer()
  for (const stamped of operations.toSorted(oldestFirst)) {
    const keys = keysOf(type, stamped.operation)!
    all.push(stamped)
    byHash.set(stamped.hash, stamped)
    for (const key of keys) if (!byKey.setIfNotPresent(key, [stamped])) byKey.get(key)!.push(stamped)
    await type.index?.({ ...stamped, counts: true, keys }, state)
    await pace()
  }
  return state
}
