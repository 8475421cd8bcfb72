import { memoryBlockstore, memoryDatastore } from '@hashloom/blockstore'
import { type Blockstore, type Datastore, type Durability, HashloomError, type Repository } from '@hashloom/interface'
import { createRepository } from '@hashloom/repository'
import { openDirectory } from '#directory'

export interface StorageOptions {
  /** A folder on disk, made on first use; in a browser, the name of an IndexedDB database. Omit it for memory. */
  readonly directory?: string | undefined
  /** For `directory`. The default is `'disk'`. */
  readonly durability?: Durability | undefined
  /** Your own stores, each in place of the directory's or of memory. They stay yours to close. */
  readonly blocks?: Blockstore | undefined
  readonly datastore?: Datastore | undefined
  /** A whole repository, in place of all the above. It stays yours to close. */
  readonly repository?: Repository | undefined
}

export interface Storage {
  readonly repository: Repository
  close(): Promise<void>
}

export async function openStorage(options: StorageOptions): Promise<Storage> {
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
