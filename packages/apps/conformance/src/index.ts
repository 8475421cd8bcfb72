/**
 * One test suite for each Hashloom interface, so that you can check a part of your own with one call: under Vitest,
 * `node:test` or any runner with a `test(name, body)` function, or in a page with none.
 *
 * @example
 * ```js
 * import { memoryBlockstore } from '@hashloom/blockstore'
 * import { runSuites, testBlockstore } from '@hashloom/conformance'
 *
 * const report = await runSuites((test) => testBlockstore(test, () => memoryBlockstore()))
 * console.log(report.failed.length) // => 0
 * ```
 *
 * @module
 */

export {
  type NewPeer,
  type OpenRepository,
  type PubSubSuiteOptions,
  type Report,
  runSuites,
  type Setup,
  type SetupContext,
  type TestFunction,
  testBlockstore,
  testChunker,
  testDatastore,
  testHasher,
  testLayout,
  testPubSub,
  testRepository,
  testSharedRepository,
} from '@hashloom/conformance-core'
export { type AccessSubject, testAccessController } from './access.ts'
export { testCompaction } from './compaction.ts'
export { type NewProvider, testIdentityProvider } from './identity.ts'
export type { Random } from './replicas.ts'
export { type StoreTypeSubject, testStoreType } from './store-type.ts'
