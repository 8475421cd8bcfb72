import { memoryBlockstore, memoryDatastore } from '@hashloom/blockstore'
import { HashloomError, type Repository } from '@hashloom/interface'
import { createRepository } from '@hashloom/repository'
import { openDirectory } from '#directory'
import type { NodeOptions } from './api/options.ts'

export interface Storage {
  readonly repository: Repository
  close(): Promise<void>
}

export async function openStorage(options: NodeOptions): Promise<Storage> {
  const { directory, durability = 'disk', blocks, datastore, repository } = options
  if (durability !== 'disk' && durability !== 'process') {
    throw new HashloomError('ERR_INVALID', `durability is 'disk' or 'process', not ${JSON.stringify(durability)}`)
  }
  if (directory !== undefined && (typeof directory !== 'string' || directory === '')) {
    throw new HashloomError('ERR_INVALID', `directory must be a path, not ${JSON.stringify(directory)}`)
  }
  if (repository !== undefined) {
    if ((directory ?? blocks ?? datastore) !== undefined) {
      throw new HashloomError('ERR_INVALID', 'repository cannot be given together with directory, blocks or datastore')
    }
    return { repository, close: async () => {} }
  }

  const own = directory === undefined ? undefined : await openDirectory(directory, durability)
  if (own !== undefined && (blocks ?? datastore) === undefined) return { repository: own, close: () => own.close() }
  const mixed = createRepository({
    blocks: blocks ?? own?.blocks ?? memoryBlockstore(),
    datastore: datastore ?? own?.datastore ?? memoryDatastore(),
  })
  return {
    repository: mixed,
    async close() {
      await mixed.close()
      await own?.close()
    },
  }
}
