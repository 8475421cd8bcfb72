import { resolve } from 'node:path'
import { type AbortOptions, type Durability, HashloomError, hasCode, type Repository } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import { diskBlockstore } from './block-store.ts'
import { acceptData, checkData } from './check-data.ts'
import { diskCollection } from './collection.ts'
import { commit, diskDatastore } from './datastore.ts'
import { storageError } from './errors.ts'
import { Leases } from './leases.ts'
import { compactTables } from './space/compact.ts'
import { dropFailedWrites } from './space/failed-writes.ts'
import { shrink } from './space/shrink.ts'
import { sizeOnDisk } from './space/size.ts'
import { openStore, type Store } from './store.ts'

const IDLE_MS = 2000

export async function diskRepository(directory: string, durability: Durability): Promise<Repository> {
  const store = await openStore(resolve(directory), durability).catch((error: unknown) => {
    throw storageError(error, directory)
  })
  const { state, tables, committer, writer } = store
  const blocks = diskBlockstore(store)
  const leases = new Leases(store, blocks)
  const idleTimer = letGoWhenIdle(store)
  const inTurn = turns()
  let closed: Promise<void> | undefined

  async function close(): Promise<void> {
    clearInterval(idleTimer)
    try {
      await committer.close(() => {
        leases.endAll()
        writer.retire()
      })
    } finally {
      await store.close()
    }
  }

  async function horizon(options?: AbortOptions): Promise<number> {
    const start = (): Promise<number | undefined> =>
      committer
        .free(options, () => state.locked(() => leases.horizon(), options))
        .catch((error: unknown) => (hasCode(error, 'ERR_DISK_FULL') ? undefined : Promise.reject(error)))
    const started = (await start()) ?? (await committer.free(options, () => dropFailedWrites(store)).then(start))
    if (started !== undefined) return started
    const problem = `no space is left on the disk that holds ${store.directory}, and the repository has no reserve`
    throw new HashloomError('ERR_DISK_FULL', `${problem}; free a megabyte beside it, and collect again`)
  }

  return {
    blocks,
    datastore: diskDatastore(store),
    lease: async (options) => committer.read(options, () => leases.open()),
    commit: (request, options) => commit(store, request, options),
    async startCollection(options) {
      // With one bit wrong in what says that a block is kept, the block would be deleted.
      await checkData(store, options)
      return diskCollection(store, await horizon(options), () => leases.holdAll())
    },
    checkData: (options) => (options?.accept ? acceptData(store, options) : checkData(store, options)),
    waste: async (options) => committer.read(options, () => tables.waste('data') + tables.waste('blocks')),
    compact: (options) => inTurn(() => compactTables(store, options)),
    shrink: (options) => inTurn(() => shrink(store, options)),
    size: () => sizeOnDisk(store.directory),
    leaseAll: (options) => leases.openForAll(options),
    close() {
      closed ??= close()
      return closed
    },
  }
}

/**
 * A collection in another process cannot touch a claimed pack, so a process that has stopped writing lets go. It also
 * closes the files that others have replaced or deleted, whose bytes stay on the disk for as long as they are open.
 */
function letGoWhenIdle({ state, committer, writer }: Store): NodeJS.Timeout {
  let seen = 0
  return setInterval(() => {
    if (writer.holdsPacks && writer.writes === seen) void committer.tidy(() => writer.retire())
    seen = writer.writes
    try {
      state.refresh()
      state.closeRetired()
    } catch {
      // The next read meets the same fault, and has a caller to tell.
    }
  }, IDLE_MS).unref()
}
