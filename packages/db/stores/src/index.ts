/**
 * The store types of Hashloom's databases. Each is a short file over `StoreType` of `@hashloom/interface`, and is
 * handed to `createDatabases` of `@hashloom/database`.
 *
 * @example
 * ```js
 * import { counter, documents, events, feed, keyvalue } from '@hashloom/stores'
 *
 * console.log([events, feed, keyvalue, documents, counter].map(({ type }) => type).join()) // => events,feed,keyvalue,documents,counter
 * console.log(keyvalue.effect({ op: 'DEL', key: 'theme', value: null }).keys[0]) // => theme
 * ```
 *
 * @module
 */

export type { PutOptions, Updater } from './conditional.ts'
export { type Counter, type CounterChange, counter } from './counter.ts'
export { type Documents, type DocumentsOptions, documents, type NamedIndexes } from './documents.ts'
export { type EventChange, type EventItem, type EventLog, events } from './events.ts'
export { type Feed, feed } from './feed.ts'
export type { FieldPath, IndexOf, IndexQuery, Live, Page, PageQuery, Queries, Query } from './indexes/api.ts'
export type { IndexDefinition, IndexInfo } from './indexes/definition.ts'
export { matchesField } from './indexes/ranges.ts'
export type { Term } from './indexes/terms.ts'
export type { Key, KeyedChange, KeyedItem, KeyedRange, KeyVersion } from './keyed.ts'
export { type KeyValue, keyvalue } from './keyvalue.ts'
export type { Amount, Order, Range } from './range.ts'
