import { type AbortOptions, HashloomError, type Operation, type StoreType } from '@hashloom/interface'
import { newestWins } from './compaction.ts'
import { describeIndex, type IndexDefinition, type IndexInfo } from './indexes/definition.ts'
import { find, type IndexQuery, search } from './indexes/query.ts'
import { createIndexes, declared, dropIndex, reindex } from './indexes/upkeep.ts'
import { verifyIndexes } from './indexes/verify.ts'
import { isKey, type Key, type Keyed, type KeyedItem, keyed, keyedEffect } from './keyed.ts'
import { listOf, type Order, picked, toArray } from './range.ts'

/** What a documents database takes when it is opened, beside the options of every database. */
export interface DocumentsOptions {
  /** The field that holds a document's key. The default is what this repository was last given, or else `_id`. */
  readonly indexBy?: string | undefined
  /** Local indexes by name. Those that are new are made before the database is handed over. */
  readonly indexes?: Readonly<Record<string, IndexDefinition>> | undefined
}

/** The methods of a `documents` database. */
export interface Documents<Document = Record<string, unknown>> extends Keyed<Document, Key> {
  /** The field that holds a document's key. */
  readonly indexBy: string
  /** Resolves to the hash of the entry. */
  put(document: Document, options?: AbortOptions): Promise<string>
  /** In one commit. */
  putMany(documents: Iterable<Document>, options?: AbortOptions): Promise<string[]>
  /** Scans all documents, in key order, for those that pass the test. */
  query(test: (document: Document) => unknown, order?: Order): Promise<Document[]>
  /** By an index of fields: in the order of those fields, then of the keys. */
  find(index: string, query?: IndexQuery): AsyncIterable<KeyedItem<Document, Key>>
  /** By an index of words: the documents that have all words of `text`, in key order. */
  search(index: string, text: string, order?: Order): AsyncIterable<KeyedItem<Document, Key>>
  /** Resolves when the index holds all documents. One of the same name is replaced. */
  createIndex(name: string, definition: IndexDefinition, options?: AbortOptions): Promise<void>
  /** Removes an index from this repository. One that does not exist is ERR_NOT_FOUND. */
  dropIndex(name: string, options?: AbortOptions): Promise<void>
  /** The indexes that this repository keeps. They are not replicated. */
  indexes(options?: AbortOptions): Promise<IndexInfo[]>
}

/** Objects by a key that is one of their fields. */
export const documents: StoreType<Documents<unknown>> = {
  type: 'documents',
  protections: [],
  effect: keyedEffect,
  compaction: newestWins,
  async index({ keys }, state) {
    const { indexes } = (await declared(state)) ?? {}
    if (indexes !== undefined) await reindex(state, indexes, keys[0]!)
  },
  verify: verifyIndexes,
  async prepare(db) {
    const { indexBy, indexes = {} } = db.options as DocumentsOptions
    if (indexBy !== undefined && (typeof indexBy !== 'string' || indexBy === '')) {
      throw new HashloomError('ERR_INVALID', 'indexBy is the name of a field')
    }
    const wanted = Object.entries(indexes).map(([name, definition]) => describeIndex(name, definition))
    const remembered = await db.settings.get('indexBy')
    if (indexBy !== undefined && indexBy !== remembered)
      await db.update(({ settings }) => settings.set('indexBy', indexBy))
    if (wanted.length > 0) await createIndexes(db, wanted)
    return { indexBy: indexBy ?? remembered }
  },
  create(db) {
    const { indexBy = '_id' } = db.options as DocumentsOptions
    const base = keyed(db)
    const putMany: Documents<unknown>['putMany'] = async (list, options) =>
      db.append(
        listOf(list, 'a list of documents').map((document) => operationOf(document, indexBy)),
        options,
      )
    return {
      ...base,
      indexBy,
      putMany,
      put: async (document, options) => (await putMany([document], options))[0]!,
      async query(test, order = {}) {
        if (typeof test !== 'function') throw new HashloomError('ERR_INVALID', 'query takes a function of a document')
        const all = base.iterator({ reverse: order.reverse, signal: order.signal })
        return toArray(picked(all, order, async ({ value }) => ((await test(value)) ? value : undefined)))
      },
      find: (name, query) => find(db, name, query),
      search: (name, text, order) => search(db, name, text, order),
      createIndex: async (name, definition, options) => createIndexes(db, [describeIndex(name, definition)], options),
      dropIndex: (name, options) => dropIndex(db, name, options),
      indexes: async (options) =>
        ((await declared(db, options))?.indexes ?? []).map(({ name, kind, fields }) => ({ name, kind, fields })),
    }
  },
}

function operationOf(document: unknown, indexBy: string): Operation {
  if (typeof document !== 'object' || document === null || Array.isArray(document)) {
    throw new HashloomError('ERR_INVALID', 'a document is an object')
  }
  const key = document instanceof Map ? document.get(indexBy) : (document as Record<string, unknown>)[indexBy]
  if (isKey(key)) return { op: 'PUT', key, value: document }
  throw new HashloomError(
    'ERR_INVALID',
    `a document needs a string or a number in its field ${JSON.stringify(indexBy)}`,
  )
}
