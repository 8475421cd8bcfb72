import { type AbortOptions, HashloomError, type StoreContext, type StoreType, type Version } from '@hashloom/interface'
import { type Amount, amountOf, listOf, picked, type Range, toArray } from './range.ts'

/** An item of an event log or a feed. */
export interface EventItem<Value> {
  /** The entry that added it, by which `get` and the bounds of `iterator` name it. */
  readonly hash: string
  /** A copy, which is yours to change. */
  readonly value: Value
}

/** An item has appeared, or has gone: it was removed from a feed, or its writer's right was revoked. */
export interface EventChange<Value> extends EventItem<Value> {
  /** Whether the item is now there. */
  readonly type: 'add' | 'remove'
}

/** The methods of an `events` database. */
export interface EventLog<Value = unknown> {
  /** Resolves to the hash of the entry. */
  add(value: Value, options?: AbortOptions): Promise<string>
  /** In one commit. */
  addMany(values: Iterable<Value>, options?: AbortOptions): Promise<string[]>
  /** The value that the entry with this hash added. Undefined if there is no such item. */
  get(hash: string, options?: AbortOptions): Promise<Value | undefined>
  /** Oldest first. The bounds are hashes. */
  iterator(range?: Range & Amount): AsyncIterable<EventItem<Value>>
  /** Oldest first. */
  all(options?: AbortOptions): Promise<EventItem<Value>[]>
  /** Each item that appears or goes from now on, until the database is closed. */
  watch(options?: AbortOptions): AsyncIterable<EventChange<Value>>
}

/** A list that only grows. As in OrbitDB, every entry is an event, whatever its op. */
export const events: StoreType<EventLog> = {
  type: 'events',
  protections: [],
  effect: ({ value }) => ({ value }),
  compaction: {
    reduce: (operations) => operations,
    async remove(hash, db) {
      if (typeof hash === 'string' && (await db.entry(hash))) return [hash]
      throw new HashloomError('ERR_NOT_FOUND', `${JSON.stringify(hash)} is not the hash of an event in ${db.address}`)
    },
  },
  create(db) {
    const iterator: EventLog['iterator'] = (range = {}) =>
      items(db, range, ({ hash, operation }) => ({ hash, value: operation.value }))
    return {
      ...adding(db),
      iterator,
      all: (options) => toArray(iterator({ signal: options?.signal })),
      get: async (hash, options) => (await db.entry(hash, options))?.operation.value,
      watch: (options) =>
        picked(db.changes(options), {}, ({ hash, counts, operation }) => ({
          type: counts ? ('add' as const) : ('remove' as const),
          hash,
          value: operation.value,
        })),
    }
  },
}

/** What `pick` makes of the entries in a range. */
export async function* items<Item>(
  db: StoreContext,
  range: Range & Amount,
  pick: (version: Version) => Item | undefined | Promise<Item | undefined>,
): AsyncGenerator<Item> {
  const from = (reverse?: boolean): AsyncGenerator<Item> =>
    picked(db.entries({ ...range, limit: undefined, reverse }, range), range, pick)
  const amount = amountOf(range)
  if (amount === undefined) return yield* from(range.reverse)
  // With a lower bound alone, OrbitDB gives the items that follow the bound, and not the newest.
  const follows = (range.gt ?? range.gte) !== undefined && (range.lt ?? range.lte) === undefined
  yield* follows && amount < Number.POSITIVE_INFINITY ? (await toArray(from(false))).reverse() : from(true)
}

export function adding(db: StoreContext): Pick<EventLog, 'add' | 'addMany'> {
  const addMany: EventLog['addMany'] = async (values, options) =>
    db.append(
      listOf(values, 'a list of values').map((value) => ({ op: 'ADD', key: null, value })),
      options,
    )
  return { addMany, add: async (value, options) => (await addMany([value], options))[0]! }
}
