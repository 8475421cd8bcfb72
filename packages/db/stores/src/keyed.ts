import {
  type AbortOptions,
  type Effect,
  HashloomError,
  type Operation,
  type StoreContext,
  type Version,
} from '@hashloom/interface'
import { type Amount, amountOf, type Order, picked, type Range } from './range.ts'

/** OrbitDB also takes numbers as keys. They are distinct from text, and come after all of it. */
export type Key = string | number

/** A key with its value. */
export interface KeyedItem<Value, K extends Key = string> {
  /** The entry that wrote it. */
  readonly hash: string
  /** Text or a number, as it was written. */
  readonly key: K
  /** A copy, which is yours to change. */
  readonly value: Value
}

/** A key was given a value, or deleted. */
export type KeyedChange<Value, K extends Key = string> =
  (KeyedItem<Value, K> & { readonly type: 'put' }) | (KeyedItem<undefined, K> & { readonly type: 'del' })

/** One write in a key's history. */
export type KeyVersion<Value, K extends Key = string> = KeyedChange<Value, K> & {
  /** The id of the writer. */
  readonly author: string
  /** Lamport time. */
  readonly time: number
}

/** Which keys to give. */
export interface KeyedRange extends Range, Amount {
  /** Only keys that start with this. */
  readonly prefix?: string | undefined
}

/** What keyvalue and documents share. */
export interface Keyed<Value, K extends Key = string> {
  /** Undefined if the key is absent. */
  get(key: K, options?: AbortOptions): Promise<Value | undefined>
  /** Whether the key has a value. One of `null` counts. */
  has(key: K, options?: AbortOptions): Promise<boolean>
  /** The value together with its `hash`, which a later write can be made conditional on. */
  item(key: K, options?: AbortOptions): Promise<KeyedItem<Value, K> | undefined>
  /** Resolves to the hash of the entry. A key that is absent is no error: another replica may have it. */
  del(key: K, options?: AbortOptions): Promise<string>
  /** In the order of the keys' UTF-8 bytes. */
  iterator(range?: KeyedRange): AsyncIterable<KeyedItem<Value, K>>
  /** Oldest write first, as OrbitDB's. It holds everything in memory, which `iterator` does not. */
  all(options?: AbortOptions): Promise<KeyedItem<Value, K>[]>
  /** Every put and del of the key, newest first. */
  history(key: K, options?: Omit<Order, 'reverse'>): AsyncIterable<KeyVersion<Value, K>>
  /** Each change of a key's value from now on. An entry that loses to one that is already here changes nothing. */
  watch(options?: { readonly prefix?: string | undefined } & AbortOptions): AsyncIterable<KeyedChange<Value, K>>
}

const LAST_CHARACTER = '\u{10ffff}'

/** Distinct keys give distinct text, and text keeps its order and its prefixes. */
export function keyText(key: Key): string {
  if (typeof key === 'string') return key.startsWith(LAST_CHARACTER) ? `${LAST_CHARACTER}a${key.slice(2)}` : key
  return `${LAST_CHARACTER}n${key}`
}

/** Whether a value can be a key. */
export function isKey(key: unknown): key is Key {
  return typeof key === 'string' || Number.isFinite(key)
}

/** Throws ERR_INVALID unless it is a key. */
export function checkedKey(key: unknown): Key {
  if (isKey(key)) return key
  throw new HashloomError(
    'ERR_INVALID',
    `a key is a string or a number, not ${typeof key === 'number' || key == null ? key : `a ${typeof key}`}`,
  )
}

/** The key in a document's field `indexBy`. Throws ERR_INVALID if there is none. */
export function keyOfDocument(document: unknown, indexBy: string): Key {
  if (typeof document !== 'object' || document === null || Array.isArray(document)) {
    throw new HashloomError('ERR_INVALID', 'a document is an object')
  }
  const key = document instanceof Map ? document.get(indexBy) : (document as Record<string, unknown>)[indexBy]
  if (isKey(key)) return key
  throw new HashloomError(
    'ERR_INVALID',
    `a document needs a string or a number in its field ${JSON.stringify(indexBy)}`,
  )
}

export function keyedEffect({ op, key, value }: Operation): Effect | undefined {
  if (!isKey(key)) return undefined
  if (op === 'PUT') return { keys: [keyText(key)], value }
  return op === 'DEL' ? { keys: [keyText(key)] } : undefined
}

export function itemOf(version: Version | undefined): KeyedItem<unknown, Key> | undefined {
  if (version?.operation.op !== 'PUT') return undefined
  return { hash: version.hash, key: version.operation.key as Key, value: version.operation.value }
}

function changeOf({ hash, operation: { op, key, value } }: Version): KeyedChange<unknown, Key> {
  return op === 'PUT'
    ? { type: 'put', hash, key: key as Key, value }
    : { type: 'del', hash, key: key as Key, value: undefined }
}

/** The versions of a key. Whoever reads past the last that a compaction has left is told that there may have been more. */
async function* historyOf(db: StoreContext, key: Key, options: AbortOptions): AsyncGenerator<Version> {
  let sealed = false
  for await (const version of db.versions(keyText(checkedKey(key)), options)) {
    sealed ||= version.sealed === true
    yield version
  }
  if (!sealed) return
  const problem = `any earlier history of ${JSON.stringify(key)} is gone, since ${db.address} has been compacted`
  throw new HashloomError('ERR_COMPACTED', problem)
}

export function keyed(db: StoreContext): Keyed<unknown, Key> {
  const newest = (key: Key, options?: AbortOptions): Promise<Version | undefined> =>
    db.newest(keyText(checkedKey(key)), options)
  const bound = (key: Key | undefined): string | undefined => (key === undefined ? undefined : keyText(checkedKey(key)))
  return {
    get: async (key, options) => itemOf(await newest(key, options))?.value,
    item: async (key, options) => itemOf(await newest(key, options)),
    has: async (key, options) => itemOf(await newest(key, options)) !== undefined,
    del: async (key, options) => (await db.append([{ op: 'DEL', key: checkedKey(key), value: null }], options))[0]!,
    async *iterator(range = {}) {
      if (amountOf(range, ['gt', 'gte', 'lt', 'lte', 'prefix']) !== undefined) {
        return yield* picked(db.entries({ reverse: true }, range), range, async (version) => {
          const item = itemOf(version)
          return item && (await newest(item.key, range))?.hash === item.hash ? item : undefined
        })
      }
      const [gt, gte, lt, lte, prefix] = [range.gt, range.gte, range.lt, range.lte, range.prefix].map(bound)
      yield* picked(
        db.keys({ gt, gte, lt, lte, prefix, reverse: range.reverse, skipDeleted: true }, range),
        range,
        itemOf,
      )
    },
    async all(options) {
      const versions: Version[] = []
      for await (const version of db.keys({ skipDeleted: true }, options)) versions.push(version)
      return versions.sort((a, b) => (a.order < b.order ? -1 : 1)).map((version) => itemOf(version)!)
    },
    async *history(key, options = {}) {
      yield* picked(historyOf(db, key, options), options, async (version) => {
        const { author, clock } = (await db.log.get(version.hash))!
        return { ...changeOf(version), author, time: clock.time }
      })
    },
    watch(options = {}) {
      const prefix = bound(options.prefix) ?? ''
      return picked(db.changes(options), {}, async (change) => {
        const [key] = change.changed
        if (key === undefined || !key.startsWith(prefix)) return undefined
        if (change.counts) return changeOf(change)
        return changeOf((await db.newest(key)) ?? { ...change, operation: { ...change.operation, op: 'DEL' } })
      })
    },
  }
}
