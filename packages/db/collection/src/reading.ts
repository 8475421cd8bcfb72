import {
  type AbortOptions,
  HashloomError,
  hasCode,
  type KeyRange,
  type StoreContext,
  type StoreReader,
  type Version,
} from '@hashloom/interface'
import type { Key, KeyedChange, KeyedItem, KeyedRange } from '@hashloom/stores'
import { checkedKey, keyText, picked, type Records } from '@hashloom/stores/queries'
import type { Collection, CollectionItem, Conflict } from './api.ts'
import { type Edits, editOf, isAppend } from './format.ts'
import { asStored } from './indexing.ts'
import { addIncrement, applyEdit } from './merge/apply.ts'
import { valueOfRecord } from './merge/resolve.ts'
import { compareText } from './merge/state.ts'
import { expanded, mergedOf, PRESENT, type Row, rowOf, type Stored, versionsOf } from './rows.ts'
import type { Schema } from './schema.ts'

type Reading = Pick<
  Collection<unknown>,
  'get' | 'has' | 'item' | 'iterator' | 'all' | 'history' | 'watch' | 'conflicts' | 'invalid'
>

/** A view of earlier heads, or of a snapshot, has no rows until it has read everything, so it goes by the versions. */
async function presentRow(
  db: StoreContext,
  state: StoreReader,
  key: string,
  options?: AbortOptions,
): Promise<Stored | undefined> {
  return db.past ? rowOf(key, await versionsOf(state, key, options)) : state.table<Stored>(PRESENT).get(key, options)
}

/** The record after each of `versions`, on top of those `before`. Each row is good only until the next is asked for. */
function* rowsAfter(key: string, before: Version[], versions: readonly Version[]): Generator<Row> {
  let row = rowOf(key, before)
  for (const version of versions) {
    const { hash, operation } = version
    before.push(version)
    const increments = row && applyEdit(row, (operation.value as Edits).by, editOf(operation, key), hash)
    if (!increments?.every((increment) => addIncrement(row!, increment))) row = rowOf(key, before)
    yield row!
  }
}

/** The records as the queries of one handle read them. */
export function recordsOf(db: StoreContext, schema: Schema): Records {
  const item = (row: Stored | undefined): ReturnType<Schema['item']> => schema.item(mergedOf(row))
  return {
    version: schema.version,
    hides: false,
    atomic: true,
    get: async (state, key) => item(await presentRow(db, state, key)),
    scan: (state, range: KeyRange, options) =>
      db.past
        ? picked(state.keys(range, options), {}, async ({ key }) => item(await presentRow(db, state, key)))
        : picked(state.table<Stored>(PRESENT).range(range, options), {}, ({ value }) => item(value)),
    keys: (state, range, options) => picked(state.table(PRESENT).range(range, options), {}, ({ key }) => key),
    async *stages(state, key, later) {
      const versions = await versionsOf(state, key)
      const before = versions.filter(({ hash }) => !later.has(hash))
      yield item(rowOf(key, before))
      for (const row of rowsAfter(
        key,
        before,
        versions.filter(({ hash }) => later.has(hash)),
      ))
        yield item(row)
    },
    async indexed(state, key) {
      const row = await state.table<Stored>(PRESENT).get(key)
      const stored = asStored(row)
      return (version) =>
        stored(version) ?? (version === schema.version ? [schema.shown(mergedOf(row)).value] : undefined)
    },
  }
}

export function readingMethods(db: StoreContext, schema: Schema, records: Records): Reading {
  const row = async (key: Key, options?: AbortOptions): Promise<Stored | undefined> =>
    presentRow(db, db, keyText(checkedKey(key)), options)
  const bound = (key: Key | undefined): string | undefined => (key === undefined ? undefined : keyText(checkedKey(key)))
  const changeOf = (hash: string, key: Key, value: unknown): KeyedChange<unknown, Key> =>
    value === undefined ? { type: 'del', hash, key, value } : { type: 'put', hash, key, value }

  async function get(key: Key, options?: AbortOptions): Promise<unknown> {
    return schema.shown(mergedOf(await row(key, options))).value
  }

  async function* iterator(range: KeyedRange = {}): AsyncGenerator<KeyedItem<unknown, Key>> {
    const [gt, gte, lt, lte, prefix] = [range.gt, range.gte, range.lt, range.lte, range.prefix].map(bound)
    yield* picked(records.scan(db, { gt, gte, lt, lte, prefix, reverse: range.reverse }, range), range, (item) => item)
  }

  return {
    get,
    has: async (key, options) => (await get(key, options)) !== undefined,
    item: async (key, options) => schema.item(mergedOf(await row(key, options))),
    iterator,
    async all(options) {
      const items: KeyedItem<unknown, Key>[] = []
      for await (const item of iterator({ signal: options?.signal })) items.push(item)
      return items
    },
    invalid: (options) => picked(records.scan(db, {}, options), {}, (item) => (faultOf(item) ? item : undefined)),
    async conflicts(key, options) {
      const conflicts: Conflict[] = []
      const found = await row(key, options)
      if (found !== undefined) valueOfRecord(expanded(found), conflicts)
      return conflicts.sort((a, b) => compareText(a.field, b.field))
    },
    async *history(key, options = {}) {
      const text = keyText(checkedKey(key))
      const all = await versionsOf(db, text, options)
      // The edits that a seal has kept make a true state only all together.
      const sealed = all.filter((version) => version.sealed)
      const versions = [...sealed.slice(-1), ...all.filter((version) => !version.sealed)]
      const values = Array.from(
        rowsAfter(text, sealed.slice(0, -1), versions),
        (stage) => schema.shown(mergedOf(stage)).value,
      )
      async function* newestFirst(): AsyncGenerator<number> {
        for (let at = versions.length - 1; at >= 0; at--) yield at
        if (sealed.length === 0) return
        const problem = `any earlier history of ${JSON.stringify(key)} is gone, since ${db.address} has been compacted`
        throw new HashloomError('ERR_COMPACTED', problem)
      }
      yield* picked(newestFirst(), options, async (at) => {
        const { hash } = versions[at]!
        const { author, clock } = (await db.log.get(hash))!
        return { ...changeOf(hash, key, values[at]), author, time: clock.time }
      })
    },
    watch(options = {}) {
      const prefix = bound(options.prefix) ?? ''
      const changes = db.changes(options)
      return (async function* () {
        for await (const { hash, operation } of changes) {
          if (isAppend(operation)) continue
          const keys = (operation.value as Edits).edits
            .map(({ key }) => key)
            .filter((key) => keyText(key).startsWith(prefix))
          for (const key of keys) yield changeOf(hash, key, await get(key))
        }
      })()
    },
  }
}

/** Raises an `error` event for each record that an entry leaves invalid, until the database closes. */
export function reportInvalid(db: StoreContext, records: Records): void {
  followInvalid(db, records).catch((error) => {
    if (hasCode(error, 'ERR_CLOSED')) return
    if (!hasCode(error, 'ERR_DECRYPT')) return db.report?.(error)
    // A new member's key may come with any later entry.
    const stop = db.onCommit?.(() => {
      stop!()
      reportInvalid(db, records)
    })
  })
}

async function followInvalid(db: StoreContext, records: Records): Promise<void> {
  for await (const { keys, operation } of db.changes()) {
    for (const key of isAppend(operation) ? [] : keys) {
      const item = await records.get(db, key)
      const fault = item && faultOf(item)
      if (fault)
        db.report?.(new HashloomError('ERR_INVALID', `the record ${JSON.stringify(item.key)} needs mending: ${fault}`))
    }
  }
}

function faultOf({ invalid }: CollectionItem<unknown>): string | undefined {
  return invalid
}
