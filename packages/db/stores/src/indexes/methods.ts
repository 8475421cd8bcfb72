import { type AbortOptions, HashloomError, type StoreContext } from '@hashloom/interface'
import { checkedKey, keyText } from '../keyed.ts'
import { Hub } from '../live/hub.ts'
import { CountTracker, ListTracker, recordTracker } from '../live/trackers.ts'
import { countOf, type Order, picked, toArray } from '../range.ts'
import type { Queries, Query } from './api.ts'
import { Catalog } from './catalog.ts'
import type { IndexDefinition, IndexInfo } from './definition.ts'
import { pageOf } from './page.ts'
import { checkQuery } from './ranges.ts'
import type { Found, Records } from './records.ts'
import { matches, matchingKeys } from './scan.ts'

/** The methods that `queryMethods` makes. They are those of `Documents` with the same names. */
export interface QueryMethods extends Queries<unknown> {
  /** By an index of fields. */
  find(index: string | null, query?: Query): AsyncIterable<Found>
  /** By an index of words. */
  search(index: string, text: string, order?: Order): AsyncIterable<Found>
  /** By a scan. */
  query(test: (value: unknown) => unknown, order?: Order): Promise<unknown[]>
  /** Adds or replaces an index. */
  createIndex(name: string, definition: IndexDefinition, options?: AbortOptions): Promise<void>
  /** Removes an index. */
  dropIndex(name: string, options?: AbortOptions): Promise<void>
  /** Lists the indexes. */
  indexes(options?: AbortOptions): Promise<IndexInfo[]>
}

/** For a store type's `prepare`: makes the indexes of the option `indexes`, and resolves to the option `indexBy`. */
export async function prepareQueries(
  db: StoreContext,
  recordsBy: (indexBy: string) => Records,
): Promise<{ indexBy: string }> {
  const { indexBy: given } = db.options
  if (given !== undefined && (typeof given !== 'string' || given === '')) {
    throw new HashloomError('ERR_INVALID', 'indexBy is the name of a field')
  }
  const remembered = (await db.settings.get('indexBy')) as string | undefined
  const indexBy = given ?? remembered ?? '_id'
  const catalog = new Catalog(db, recordsBy(indexBy))
  if (given !== undefined && given !== remembered) await db.update(({ settings }) => settings.set('indexBy', given))
  await catalog.declare()
  return { indexBy }
}

/** For a store type's `create`: all that reads records through indexes. */
export function queryMethods(db: StoreContext, records: Records): QueryMethods {
  const catalog = new Catalog(db, records)
  const hub = new Hub(catalog)

  async function* find(name: string | null, query: Query = {}): AsyncGenerator<Found> {
    const { state, plan } = await catalog.open(name, query, records.atomic)
    try {
      yield* picked(matches(records, state, plan), query, ({ item }) => item)
    } finally {
      state.release()
    }
  }

  function checked(name: string | null, query: Query = {}): Query {
    checkQuery(name, query)
    return { ...query }
  }

  return {
    find,
    async *search(name, text, { limit, reverse, signal } = {}) {
      if (typeof text !== 'string') throw new HashloomError('ERR_INVALID', 'a search is for the words of a string')
      yield* find(name, { search: text, limit, reverse, signal })
    },
    async query(test, order = {}) {
      if (typeof test !== 'function') throw new HashloomError('ERR_INVALID', 'query takes a function of a document')
      const all = records.scan(db, { reverse: order.reverse }, order)
      return toArray(picked(all, order, async ({ value }) => ((await test(value)) ? value : undefined)))
    },
    async page(name, given = {}) {
      if (typeof given !== 'object') checkQuery(name, given)
      const { after, ...query } = given
      const { state, plan } = await catalog.open(name, query)
      return pageOf(records, state, plan, name, after ?? undefined).finally(state.release)
    },
    async count(name, query = {}) {
      const limit = countOf(query?.limit)
      const { state, plan } = await catalog.open(name, query)
      return (await matchingKeys(records, state, plan, limit).finally(state.release)).size
    },
    live: (name, query) => hub.live(new ListTracker(catalog, name, checked(name, query))),
    liveCount: (name, query) => hub.live(new CountTracker(catalog, name, checked(name, query))),
    liveRecord: (key) => hub.live(recordTracker(catalog, keyText(checkedKey(key)))),
    createIndex: (name, definition, options) => catalog.create(name, definition, options),
    dropIndex: (name, options) => catalog.drop(name, options),
    indexes: (options) => catalog.list(options),
  }
}
