/**
 * A node's figures in Prometheus's text format, for Node: requests, transfer, peers, storage, replication, collection
 * and the delay of the event loop.
 *
 * @example
 * ```js
 * import { createMetrics } from '@hashloom/metrics'
 * import { createNode } from '@hashloom/node'
 *
 * const node = await createNode()
 * const metrics = createMetrics(node)
 * console.log((await metrics.text()).match(/^hashloom_peers .*$/m)[0]) // => hashloom_peers 0
 * await node.close()
 * ```
 *
 * @module
 */

export { createMetrics, type Metrics, type MetricsOptions } from './metrics.ts'
