/**
 * Replicates stored logs, and so databases, with Hashloom and OrbitDB peers, over any pubsub, streams and block store. It
 * opens no socket of its own.
 *
 * @example
 * ```js
 * import { memoryRepository } from '@hashloom/blockstore'
 * import { createIdentity } from '@hashloom/identity'
 * import { openLog } from '@hashloom/log/stored'
 * import { memoryHub } from '@hashloom/pubsub'
 * import { createReplicator } from '@hashloom/sync'
 *
 * const hub = memoryHub()
 * const [first, second] = [memoryRepository(), memoryRepository()]
 *
 * async function start(repository, others) {
 *   const session = () => ({ get: (cid, options) => others.blocks.get(cid, options), close() {} })
 *   const replicate = createReplicator({ network: { pubsub: hub.pubsub() }, session })
 *   const log = await openLog(repository, { id: 'news', identity: await createIdentity() })
 *   return { log, replication: await replicate(log) }
 * }
 *
 * const [a, b] = [await start(first, second), await start(second, first)]
 * const [hash] = await a.log.append([{ op: 'ADD', key: null, value: 'hello' }])
 * await b.replication.synced()
 * console.log((await b.log.get(hash)).operation.value) // => hello
 *
 * for (const { log, replication } of [a, b]) {
 *   await replication.close()
 *   await log.close()
 * }
 * ```
 *
 * @module
 */

export type { SyncNetwork } from './context.ts'
export { createReplicator, type NetworkReplicator, type ReplicatorOptions, type SyncOptions } from './replicator.ts'
export type { ClosedLog, ServedLog, SyncSummary } from './served.ts'
