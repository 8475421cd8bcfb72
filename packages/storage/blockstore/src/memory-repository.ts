import type { Repository } from '@hashloom/interface'
import { createRepository } from '@hashloom/repository'
import { memoryBlockstore } from './memory-blockstore.ts'
import { memoryDatastore } from './memory-datastore.ts'

export function memoryRepository(): Repository {
  return createRepository({ blocks: memoryBlockstore(), datastore: memoryDatastore() })
}
