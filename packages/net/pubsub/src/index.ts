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
