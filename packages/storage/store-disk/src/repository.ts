import { resolve } from 'node:path'
import type { Durability, Repository } from '@hashloom/interface'
import { diskBlockstore } from './block-store.ts'
import { checkData } from './check-data.ts'
import { diskCollection } from './collection.ts'
import { commit, diskDatastore } from './datastore.ts'
import { storageError } from './errors.ts'
import { Leases } from './leases.ts'
import { openStore } from './store.ts'

export async function diskRepository(directory: string, durability: Durability): Promise<Repository> {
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
    async startCollection(options) {
      // With one bit wrong in what says that a block is kept, the block would be deleted.
      await checkData(store, options)
      return committer.write(options, () => diskCollection(store, leases.horizon()))
    },
    checkData: (options) =>
      options?.accept ? committer.write(options, () => state.acceptData()) : checkData(store, options),
    close() {
      closed ??= close()
      return closed
    },
  }
}
