export { blockKey, blockNotFound, inlineBytes, listedCid, storable } from './block-rules.ts'
export { type Kept, type KeptRecord, keep, keptRecords, unkeep } from './keep.ts'
export { checkKey, compareKeys, type KeyInterval, keyInterval } from './key-order.ts'
export { createRepository, type RepositoryOptions, withLease } from './repository.ts'
