export { type KuboBlockstoreOptions, kuboBlockstore } from './blockstore.ts'
export type { KuboOptions } from './client.ts'
export { type KuboNetwork, kuboNetwork } from './network.ts'
export { type KuboPubSubOptions, kuboPubSub } from './pubsub.ts'
