import type { AbortOptions, StoreContext, StoreType } from '@hashloom/interface'
import { listOf, picked, type Range, toArray } from './range.ts'

export interface EventItem<Value> {
  readonly hash: string
  readonly value: Value
}

/** An item has appeared, or has gone: it was removed from a feed, or its writer's right was revoked. */
export interface EventChange<Value> extends EventItem<Value> {
  readonly type: 'add' | 'remove'
}

export interface EventLog<Value = unknown> {
  /** Resolves to the hash of the entry. */
  add(value: Value, options?: AbortOptions): Promise<string>
  /** In one commit. */
  addMany(values: Iterable<Value>, options?: AbortOptions): Promise<string[]>
  get(hash: string, options?: AbortOptions): Promise<Value | undefined>
  /** Oldest first. The bounds are hashes. */
  iterator(range?: Range): AsyncIterable<EventItem<Value>>
  /** Oldest first. */
  all(options?: AbortOptions): Promise<EventItem<Value>[]>
  watch(options?: AbortOptions): AsyncIterable<EventChange<Value>>
}

/** A list that only grows. As in OrbitDB, every entry is an event, whatever its op. */
export const events: StoreType<EventLog> = {
  type: 'events',
  effect: ({ value }) => ({ value }),
  create(db) {
    const iterator: EventLog['iterator'] = (range = {}) =>
      picked(db.entries({ ...range, limit: undefined }, range), range, ({ hash, operation }) => ({
        hash,
        value: operation.value,
      }))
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

export function adding(db: StoreContext): Pick<EventLog, 'add' | 'addMany'> {
  const addMany: EventLog['addMany'] = async (values, options) =>
    db.append(
      listOf(values, 'a list of values').map((value) => ({ op: 'ADD', key: null, value })),
      options,
    )
  return { addMany, add: async (value, options) => (await addMany([value], options))[0]! }
}
