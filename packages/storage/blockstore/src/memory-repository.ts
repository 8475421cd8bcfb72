import type { Repository } from '@hashloom/interface'
import { createRepository } from '@hashloom/repository'
import { memoryBlockstore } from './memory-blockstore.ts'
import { memoryDatastore } from './memory-datastore.ts'

/** Blocks and ordered data in memory, which last as long as the object. */
export function memoryRepository(): Repository {
  return createRepository({ blocks: memoryBlockstore(), datastore: memoryDatastore() })
}
