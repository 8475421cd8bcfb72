/**
 * The test suites for a block store, datastore, repository, chunker, layout, hasher or pubsub of your own. They run
 * under Vitest, `node:test` or in a page, and install only `@hashloom/interface` and `multiformats`.
 *
 * @example
 * ```js
 * import { runSuites, testChunker } from '@hashloom/conformance-core'
 *
 * const everyKilobyte = {
 *   maxSize: 1024,
 *   cut(bytes, end) {
 *     const whole = Array(Math.floor(bytes.length / 1024)).fill(1024)
 *     return end && bytes.length % 1024 > 0 ? [...whole, bytes.length % 1024] : whole
 *   },
 * }
 * const report = await runSuites((test) => testChunker(test, () => everyKilobyte))
 * console.log(report.failed.length) // => 0
 * ```
 *
 * @module
 */

export { testBlockstore } from './blockstore.ts'
export { testChunker } from './chunker.ts'
export { testDatastore } from './datastore.ts'
export { testHasher } from './hasher.ts'
export { testLayout } from './layout.ts'
export { type NewPeer, type PubSubSuiteOptions, testPubSub } from './pubsub.ts'
export { type OpenRepository, testRepository, testSharedRepository } from './repository.ts'
export { type Report, runSuites, type Setup, type SetupContext, type TestFunction } from './suite.ts'
