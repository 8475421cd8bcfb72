import {
  type AbortOptions,
  HashloomError,
  type Stamped,
  type StoreContext,
  type StoreReader,
  type StoreType,
  type TableReader,
  type VersionRange,
} from '@hashloom/interface'
import { compareKeys, keyInterval } from '@hashloom/repository'
import type { Tree } from '@hashloom/tree'
import { equals } from 'multiformats/bytes'
import { concat } from 'uint8arrays/concat'
import { stampLog, stateInMemory } from './memory.ts'
import { bytesOf, KIND, keyedRow, keysOf, LONGEST_KEY, operationsIn } from './rows.ts'

/** So many stamps of recent reads are remembered, for a store type that asks who wrote what it has just read. */
const RECENT = 1024

function readOnly(): never {
  throw new HashloomError('ERR_INVALID', 'a view of a snapshot can only be read')
}

const NO_SETTINGS: TableReader = { get: async () => undefined, async *range() {} }

/** The rows of one kind. */
function rowsOf(kind: string): { from: Uint8Array; to: Uint8Array } {
  return { from: bytesOf(kind), to: Uint8Array.of(kind.charCodeAt(0) + 1) }
}

/**
 * What a store type builds the methods of a view on. Reads by key, and scans of a list, fetch the blocks that they need.
 * Anything else needs all operations, which are then fetched once and kept in memory.
 */
export function treeContext(
  type: StoreType,
  tree: Tree,
  given: Pick<StoreContext, 'address' | 'meta' | 'options'> & { readonly kinds: string },
): StoreContext {
  const recent = new Map<string, Stamped>()
  let loading: Promise<StoreReader> | undefined
  /** An entry that touches several keys as a whole is under none of them. */
  const byKey = !given.kinds.includes(KIND.whole)
  const isList = given.kinds === KIND.loose

  function everything(options?: AbortOptions): Promise<StoreReader> {
    loading ??= (async () => {
      const all: Stamped[] = []
      for await (const item of tree.range(options)) for (const each of operationsIn(type, item)) all.push(each)
      return stateInMemory(type, all)
    })().catch((error) => {
      loading = undefined
      throw error
    })
    return loading
  }

  function seen(stamped: Stamped): Stamped {
    recent.set(stamped.hash, stamped)
    if (recent.size > RECENT) recent.delete(recent.keys().next().value!)
    return stamped
  }

  const touching = (operations: Stamped[]): Stamped[] =>
    operations.filter(({ operation }) => keysOf(type, operation)!.length > 0)

  async function* versions(key: string, options?: AbortOptions): ReturnType<StoreReader['versions']> {
    if (!byKey) return yield* (await everything(options)).versions(key, options)
    for (const each of touching(operationsIn(type, await tree.get(keyedRow(key), options))).reverse()) yield seen(each)
  }

  /** Long keys that start alike lie together in the order of their hashes, so each such run is sorted here. */
  async function* newestIn(range: VersionRange, options?: AbortOptions): AsyncGenerator<Stamped & { key: string }> {
    const { from, to } = keyInterval(range)
    const cut = (key: string): Uint8Array => bytesOf(KIND.keyed + key).subarray(0, LONGEST_KEY)
    const end = to === undefined ? rowsOf(KIND.keyed).to : cut(to)
    const bounds = { from: cut(from), to: end.length < LONGEST_KEY ? end : concat([end, new Uint8Array(33).fill(255)]) }
    let run: (Stamped & { key: string })[] = []
    let stem: Uint8Array | undefined
    const inOrder = (): typeof run => {
      const done = run.sort((a, b) => compareKeys(a.key, b.key) * (range.reverse ? -1 : 1))
      run = []
      return done
    }
    for await (const item of tree.range({ ...bounds, reverse: range.reverse, signal: options?.signal })) {
      if (stem && !equals(stem, item.key.subarray(0, LONGEST_KEY))) yield* inOrder()
      stem = item.key.length < LONGEST_KEY ? undefined : item.key.subarray(0, LONGEST_KEY)
      const newest = touching(operationsIn(type, item)).at(-1)
      const key = newest && keysOf(type, newest.operation)![0]!
      if (key === undefined || compareKeys(key, from) < 0 || (to !== undefined && compareKeys(key, to) >= 0)) continue
      if (stem) run.push({ ...newest!, key })
      else yield { ...newest!, key }
    }
    yield* inOrder()
  }

  async function entry(hash: string, options?: AbortOptions): Promise<Stamped | undefined> {
    const own = operationsIn(type, await tree.get(keyedRow(String(hash)), options)).find((each) => each.hash === hash)
    return own ?? ((await everything(options)).entry(hash) as Promise<Stamped | undefined>)
  }

  return {
    ...given,
    past: true,
    append: async () => readOnly(),
    update: async () => readOnly(),
    changes: readOnly,
    log: stampLog(async (hash) => recent.get(hash) ?? entry(hash)),
    settings: NO_SETTINGS,
    table: <Value>(name: string) => ({
      get: async (key, options) => (await everything(options)).table<Value>(name).get(key),
      async *range(range, options) {
        yield* (await everything(options)).table<Value>(name).range(range)
      },
    }),
    versions,
    entry,
    async newest(key, options) {
      for await (const version of versions(key, options)) return version
      return undefined
    },
    async *keys(range = {}, options) {
      if (!byKey) return yield* (await everything(options)).keys(range, options)
      let left = range.limit ?? Number.POSITIVE_INFINITY
      for await (const newest of left > 0 ? newestIn(range, options) : []) {
        if (range.skipDeleted && newest.operation.op === 'DEL') continue
        seen(newest)
        yield newest
        if (--left <= 0) return
      }
    },
    async *entries(range = {}, options) {
      const bounds = [range.gt, range.gte, range.lt, range.lte]
      if (!isList || bounds.some((hash) => hash !== undefined && !recent.has(hash))) {
        return yield* (await everything(options)).entries(range, options)
      }
      const [gt, gte, lt, lte] = bounds.map((hash) => hash && KIND.loose + recent.get(hash)!.order)
      const { from, to } = keyInterval({ gt, gte, lt, lte, prefix: KIND.loose })
      const rows = { from: bytesOf(from), to: bytesOf(to!), reverse: range.reverse, signal: options?.signal }
      let left = range.limit ?? Number.POSITIVE_INFINITY
      for await (const item of left > 0 ? tree.range(rows) : []) {
        const operations = operationsIn(type, item)
        for (const each of range.reverse ? operations.reverse() : operations) {
          yield seen(each)
          if (--left <= 0) return
        }
      }
    },
  }
}

/** The kinds of row that a tree has, as their letters. */
export async function kindsIn(tree: Tree, options?: AbortOptions): Promise<string> {
  let kinds = ''
  for (const kind of Object.values(KIND)) {
    for await (const _ of tree.range({ ...rowsOf(kind), ...options })) {
      kinds += kind
      break
    }
  }
  return kinds
}
