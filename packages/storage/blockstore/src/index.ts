export { memoryBlockstore } from './memory-blockstore.ts'
export { memoryDatastore } from './memory-datastore.ts'
export { memoryRepository } from './memory-repository.ts'
