import {
  type AbortOptions,
  HashloomError,
  type Operation,
  type StoreContext,
  type StoreType,
  type StoreWriter,
  type Version,
} from '@hashloom/interface'
import { newestWins } from './compaction.ts'
import { type PutOptions, putIf, type Updater, update } from './conditional.ts'
import type { IndexOf, Queries, Query } from './indexes/api.ts'
import type { IndexDefinition, IndexInfo } from './indexes/definition.ts'
import { prepareQueries, queryMethods } from './indexes/methods.ts'
import type { Indexed, Records } from './indexes/records.ts'
import { indexKeeper } from './indexes/upkeep.ts'
import { verifyIndexes } from './indexes/verify.ts'
import { itemOf, type Key, type Keyed, type KeyedItem, keyed, keyedEffect, keyOfDocument } from './keyed.ts'
import { listOf, type Order, picked } from './range.ts'

/** What a documents database takes when it is opened, beside the options of every database. */
export interface DocumentsOptions {
  /** The field that holds a document's key. The default is what this repository was last given, or else `_id`. */
  readonly indexBy?: string | undefined
  /** Local indexes by name. Those that are new are made before the database is handed over. */
  readonly indexes?: Readonly<Record<string, IndexDefinition>> | undefined
}

/** Once the names of the indexes are given as a type, the option `indexes` has just those, over fields of `Document`. */
export type NamedIndexes<Document, Name extends string> = string extends Name
  ? unknown
  : { readonly indexes?: Readonly<Partial<Record<Name, IndexOf<Document>>>> | undefined }

/** The methods of a `documents` database. */
export interface Documents<Document = Record<string, unknown>, Name extends string = string>
  extends Keyed<Document, Key>,
    Queries<Document, Name> {
  /** The field that holds a document's key. */
  readonly indexBy: string
  /** Resolves to the hash of the entry. */
  put(document: Document, options?: PutOptions): Promise<string>
  /** In one commit. */
  putMany(documents: Iterable<Document>, options?: AbortOptions): Promise<string[]>
  /**
   * Writes what `change` makes of the document, with no write of this repository in between. `change` may be called
   * more than once. Resolves to the hash of the key's item afterwards.
   */
  update(key: Key, change: Updater<Document>, options?: AbortOptions): Promise<string | undefined>
  /** Scans all documents, in key order, for those that pass the test. */
  query(test: (document: Document) => unknown, order?: Order): Promise<Document[]>
  /** By an index of fields: in the order of those fields, then of the keys. */
  find(index: Name, query?: Query<Document>): AsyncIterable<KeyedItem<Document, Key>>
  /** By an index of words: the documents that have all words of `text`, in key order. */
  search(index: Name, text: string, order?: Order): AsyncIterable<KeyedItem<Document, Key>>
  /** Resolves when the index holds all documents. One of the same name is replaced. */
  createIndex(name: Name, definition: IndexDefinition, options?: AbortOptions): Promise<void>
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
  async index({ keys: [key] }, state) {
    await (await indexKeeper(state))?.(key!, await indexed(state, key!))
  },
  verify: (db, options) =>
    verifyIndexes(
      db,
      picked(db.keys({}, options), {}, (version) => [version.key, () => [itemOf(version)?.value]] as const),
      options,
    ),
  prepare: (db) => prepareQueries(db, () => recordsOf(db)),
  create(db) {
    const { indexBy = '_id' } = db.options as DocumentsOptions
    const operationOf = (value: unknown): Operation => ({ op: 'PUT', key: keyOfDocument(value, indexBy), value })
    function sameKey(key: Key, operation: Operation): Operation {
      if (operation.key === key) return operation
      throw new HashloomError('ERR_INVALID', `an update of ${JSON.stringify(key)} has to keep that as its ${indexBy}`)
    }
    return {
      ...keyed(db),
      ...queryMethods(db, recordsOf(db)),
      indexBy,
      put: async (document, options) => putIf(db, operationOf(document), options),
      putMany: async (list, options) => db.append(listOf(list, 'a list of documents').map(operationOf), options),
      update: (key, change, options) => update(db, key, change, (value) => sameKey(key, operationOf(value)), options),
    }
  },
}

function recordsOf(db: StoreContext): Records {
  return {
    version: 0,
    hides: db.options.validate !== undefined,
    atomic: false,
    get: async (state, key) => itemOf(await state.newest(key)),
    scan: (state, range, options) => picked(state.keys({ ...range, skipDeleted: true }, options), {}, itemOf),
    keys: (state, range, options) => picked(state.keys(range, options), {}, ({ key }) => key),
    async *stages(state, key, later) {
      const versions: Version[] = []
      for await (const version of state.versions(key)) {
        versions.unshift(version)
        if (!later.has(version.hash)) break
      }
      yield* versions.map(itemOf)
    },
    indexed,
  }
}

/**
 * Rows only say where to look, and a query checks each. So both the version that a reader with `validate` sees, and the
 * one that a reader without it sees, can have theirs.
 */
async function indexed(state: StoreWriter, key: string): Promise<Indexed> {
  const [newest, valid] = [await state.newest(key), await state.validated?.newest(key)]
  const versions = valid === undefined || valid.hash === newest?.hash ? [newest] : [newest, valid]
  return () => versions.map((version) => itemOf(version)?.value)
}
