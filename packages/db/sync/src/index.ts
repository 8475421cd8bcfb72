export type { SyncNetwork } from './context.ts'
export { createReplicator, type ReplicatorOptions, type SyncOptions } from './replicator.ts'
