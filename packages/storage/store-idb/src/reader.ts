import {
  type AbortOptions,
  type DatastoreReader,
  HashloomError,
  type KeyRange,
  type Pair,
  type Snapshot,
} from '@hashloom/interface'
import { compareKeys, type KeyInterval, keyInterval } from '@hashloom/repository'
import type { Connection } from './connection.ts'
import { decodeKey, encodeBound, encodeKey } from './keys.ts'
import { result, type Stores } from './open.ts'
import { LOOKING_BACK, readVersion, type Undo } from './writer.ts'

// A transaction ends as soon as its reader waits for anything else, so it cannot serve as a snapshot. A snapshot is a
// version instead: it reads today's data, and takes back what later commits noted in `undo`.

const PAGE = 256

interface Page {
  readonly pairs: Pair[]
  /** What is left of the interval, if anything may be. */
  readonly rest: KeyInterval | undefined
}

async function readPairs(data: IDBObjectStore, bounds: IDBKeyRange, count: number, reverse: boolean): Promise<Pair[]> {
  if (!reverse) {
    const [keys, values] = await Promise.all([
      result(data.getAllKeys(bounds, count)),
      result(data.getAll(bounds, count)),
    ])
    return keys.map((key, index) => ({ key: decodeKey(key), value: values[index] }))
  }
  const pairs: Pair[] = []
  const request = data.openCursor(bounds, 'prev')
  for (let cursor = await result(request); cursor !== null; cursor = await result(request)) {
    if (pairs.push({ key: decodeKey(cursor.key), value: cursor.value }) === count) break
    cursor.continue()
  }
  return pairs
}

async function readPage(
  stores: Stores,
  { from, to }: KeyInterval,
  count: number,
  reverse: boolean,
  version?: number,
): Promise<Page> {
  if (count <= 0 || (to !== undefined && compareKeys(from, to) >= 0)) return { pairs: [], rest: undefined }
  const pairs = await readPairs(
    stores.data,
    IDBKeyRange.bound(encodeKey(from), encodeBound(to), false, true),
    count,
    reverse,
  )
  let covered: KeyInterval = { from, to }
  let rest: KeyInterval | undefined
  if (pairs.length === count) {
    const cut = reverse ? pairs.at(-1)!.key : `${pairs.at(-1)!.key}\0`
    ;[covered, rest] = reverse
      ? [
          { from: cut, to },
          { from, to: cut },
        ]
      : [
          { from, to: cut },
          { from: cut, to },
        ]
  }
  if (version === undefined || version === (await readVersion(stores))) return { pairs, rest }

  const bounds = IDBKeyRange.bound([encodeKey(covered.from)], [encodeBound(covered.to)])
  const [ids, undos] = await Promise.all([
    result(stores.undo.getAllKeys(bounds)),
    result<Undo[]>(stores.undo.getAll(bounds)),
  ])
  const then = new Map<string, Uint8Array | undefined>(pairs.map(({ key, value }) => [key, value]))
  // Backwards, so that the first commit after the snapshot has the last word on each key.
  for (let index = ids.length - 1; index >= 0; index--) {
    if ((ids[index] as [unknown, number])[1] > version) then.set(undos[index]!.key, undos[index]!.value)
  }
  const sorted = [...then]
    .flatMap(([key, value]) => (value ? [{ key, value }] : []))
    .sort((a, b) => compareKeys(a.key, b.key))
  return { pairs: reverse ? sorted.reverse() : sorted, rest }
}

export async function openSnapshot(connection: Connection, options?: AbortOptions): Promise<Snapshot> {
  const unlock = await connection.share(LOOKING_BACK, options)
  const version = await connection.read(['meta'], readVersion).catch(async (error) => {
    await unlock()
    throw error
  })
  let released = false
  async function read(interval: KeyInterval, count: number, reverse: boolean, options?: AbortOptions): Promise<Page> {
    if (released) throw new HashloomError('ERR_CLOSED', 'the snapshot has been released')
    return connection.read(
      ['data', 'undo', 'meta'],
      (stores) => readPage(stores, interval, count, reverse, version),
      options,
    )
  }
  return {
    get: async (key, options) => (await read(keyInterval({ gte: key, lte: key }), 1, false, options)).pairs[0]?.value,
    async *range(range = {}, options) {
      let left = range.limit ?? Number.POSITIVE_INFINITY
      for (let interval: KeyInterval | undefined = keyInterval(range); interval !== undefined && left > 0; ) {
        const { pairs, rest } = await read(interval, Math.min(left, PAGE), range.reverse ?? false, options)
        yield* each(pairs.slice(0, left), options)
        left -= pairs.length
        interval = rest
      }
    },
    release() {
      released = true
      void unlock()
    },
  }
}

function* each(pairs: readonly Pair[], options?: AbortOptions): Generator<Pair> {
  for (const pair of pairs) {
    options?.signal?.throwIfAborted()
    yield pair
  }
}

export function latestReader(connection: Connection): DatastoreReader {
  /** Reads that start together share a transaction, which costs several times what a read does. */
  let together: { readonly keys: IDBValidKey[]; readonly values: Promise<(Uint8Array | undefined)[]> } | undefined
  async function readTogether(keys: readonly IDBValidKey[]): Promise<(Uint8Array | undefined)[]> {
    await Promise.resolve()
    together = undefined
    return connection.read(['data'], ({ data }) => Promise.all(keys.map((key) => result(data.get(key)))))
  }

  return {
    async get(key, options) {
      const stored = encodeKey(key)
      connection.check(options)
      const keys = together?.keys ?? []
      together ??= { keys, values: readTogether(keys) }
      const place = keys.push(stored) - 1
      return (await together.values)[place]
    },
    async *range(range: KeyRange = {}, options) {
      const { limit = Number.POSITIVE_INFINITY, reverse = false } = range
      const interval = keyInterval(range)
      // Most ranges fit in one page, which is of one moment with no snapshot.
      const first = await connection.read(
        ['data'],
        (stores) => readPage(stores, interval, Math.min(limit, PAGE), reverse),
        options,
      )
      if (first.rest === undefined || limit <= PAGE) return yield* each(first.pairs, options)
      const snapshot = await openSnapshot(connection, options)
      try {
        yield* snapshot.range(range, options)
      } finally {
        snapshot.release()
      }
    },
  }
}
