import { resolve } from 'node:path'
import { type Durability, HashloomError, type Repository } from '@hashloom/interface'
import { diskBlockstore } from './block-store.ts'
import { diskCollection } from './collection.ts'
import { commit, diskDatastore } from './datastore.ts'
import { storageError } from './errors.ts'
import { Leases } from './leases.ts'
import { openStore } from './store.ts'

export interface DiskOptions {
  /** The default is `'disk'`. */
  readonly durability?: Durability | undefined
}

/** Opens the repository in `directory`, making it if there is none. Any number of processes may have it open. */
export async function openDiskRepository(directory: string, options: DiskOptions = {}): Promise<Repository> {
  const { durability = 'disk' } = options
  if (typeof directory !== 'string' || directory === '') {
    throw new HashloomError('ERR_INVALID', `the directory must be a path, not ${JSON.stringify(directory)}`)
  }
  if (durability !== 'disk' && durability !== 'process') {
    throw new HashloomError('ERR_INVALID', `durability is 'disk' or 'process', not ${JSON.stringify(durability)}`)
  }
  const store = await openStore(resolve(directory), durability).catch((error: unknown) => {
    throw storageError(error, directory)
  })
  const { state, committer, writer } = store
  const blocks = diskBlockstore(store)
  const leases = new Leases(store, blocks)
  let closed: Promise<void> | undefined

  async function close(): Promise<void> {
    try {
      await committer.close(() => {
        leases.endAll()
        writer.retire()
      })
    } finally {
      writer.close()
      await state.close()
    }
  }

  return {
    blocks,
    datastore: diskDatastore(store),
    lease: async (options) => committer.read(options, () => leases.open()),
    commit: (request, options) => commit(store, request, options),
    startCollection: (options) => committer.write(options, () => diskCollection(store, leases.horizon())),
    close() {
      closed ??= close()
      return closed
    },
  }
}
