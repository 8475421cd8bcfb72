/**
 * A repository in IndexedDB: blocks, ordered data, and leases that hold across tabs and workers. In a browser,
 * `createNode({ directory })` uses it.
 *
 * @example
 * ```js browser
 * import { openIdbRepository } from '@hashloom/store-idb'
 *
 * const repository = await openIdbRepository('my-app')
 * await repository.commit({ changes: [{ key: 'greeting', value: new TextEncoder().encode('hello') }] })
 * await repository.close()
 * ```
 *
 * @module
 */

export { type IdbOptions, openIdbRepository } from './repository.ts'
