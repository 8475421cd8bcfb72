/**
 * Messages by topic behind one interface, over memory, `BroadcastChannel` or js-libp2p. It also has a whole network in
 * memory, for tests that need several nodes and no socket.
 *
 * @example
 * ```js
 * import { memoryHub } from '@hashloom/pubsub'
 *
 * const hub = memoryHub()
 * const [a, b] = [hub.pubsub(), hub.pubsub()]
 *
 * await a.subscribe('news', {
 *   validate: ({ data }) => (data.length > 0 ? 'accept' : 'reject'),
 *   message({ from, data }) {
 *     console.log(from, new TextDecoder().decode(data)) // => peer-2 hello
 *   },
 * })
 * await b.publish('news', new TextEncoder().encode('hello'))
 * ```
 *
 * @module
 */

export { type BroadcastPubSubOptions, broadcastPubSub } from './broadcast.ts'
export {
  type ClosablePubSub,
  createPubSub,
  MAX_MESSAGE_SIZE,
  type PubSubOptions,
  type PubSubTransport,
} from './create.ts'
export { type Libp2pWithPubSub, libp2pPubSub } from './libp2p.ts'
export { type MemoryHub, type MemoryHubOptions, type MemoryNetwork, memoryHub } from './memory/hub.ts'
export type { HubCounters } from './memory/peer.ts'
export type { MemoryPeerOptions } from './memory/pubsub.ts'
export type { TopicSink } from './topic.ts'
