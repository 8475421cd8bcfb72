/**
 * A running Kubo daemon as a node's block store and network, over its RPC. Databases then replicate through Kubo, with
 * no libp2p in the process. The daemon needs `ipfs config --json Pubsub.Enabled true`.
 *
 * @example
 * ```js
 * import { kuboBlockstore, kuboNetwork } from '@hashloom/kubo'
 *
 * const api = '/ip4/127.0.0.1/tcp/5001' // or a URL
 *
 * // The options for createNode. Nothing is asked of the daemon until the node starts.
 * const options = { directory: './data', blocks: kuboBlockstore(api), network: kuboNetwork(api) }
 * console.log(typeof options.network.start) // => function
 * ```
 *
 * @module
 */

export { type KuboBlockstoreOptions, kuboBlockstore } from './blockstore.ts'
export type { KuboOptions } from './client.ts'
export { type KuboNetwork, kuboNetwork } from './network.ts'
export { type KuboPubSubOptions, kuboPubSub } from './pubsub.ts'
