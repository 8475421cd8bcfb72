/**
 * The store type whose records merge by field: when one person closes an issue while another assigns it, both edits
 * stand. It has transactions, schema versions, and the indexes and live queries of `documents`.
 *
 * @example
 * ```js
 * import { createNode } from '@hashloom/node'
 *
 * const node = await createNode()
 * const issues = await node.collection('issues', { indexes: { status: 'status' } })
 * await issues.put({ _id: 'a', title: 'Crash', status: 'open' })
 * await issues.patch('a', { set: { status: 'closed' }, inc: { votes: 1 } })
 * console.log(await issues.count('status', { eq: 'closed' })) // => 1
 * await node.close()
 * ```
 *
 * @module
 */

export type {
  Collection,
  CollectionItem,
  CollectionOptions,
  Conflict,
  Delta,
  Patch,
  Trail,
  TrailFormat,
  Transaction,
} from './api.ts'
export { collection, collectionType } from './collection.ts'
