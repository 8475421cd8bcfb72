import {
  type AbortOptions,
  type Durability,
  HashloomError,
  type Repository,
  type RepositoryCommit,
} from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { checkKey, storable } from '@hashloom/repository'
import { idbBlockstore } from './blocks.ts'
import { connect } from './connection.ts'
import { openCollection, openLease } from './leases.ts'
import { latestReader, openSnapshot } from './reader.ts'
import { Writer } from './writer.ts'

/** What `openIdbRepository` takes. `signal` gives up the opening, and nothing later. */
export interface IdbOptions extends AbortOptions {
  /** `'disk'`, the default, asks the browser to flush each transaction. */
  readonly durability?: Durability | undefined
  /** How long to wait while another tab blocks the database, in milliseconds. The default is 15,000. */
  readonly timeout?: number | undefined
}

/** Opens the IndexedDB database `name`, and makes it on first use. Any number of tabs and workers may have it open. */
export async function openIdbRepository(name: string, options: IdbOptions = {}): Promise<Repository> {
  checkProtection('openIdbRepository', options)
  const { durability = 'disk', timeout = 15_000, signal } = options
  const connection = await connect(name, { durability, timeout, signal })
  const channel = new BroadcastChannel(connection.scope)
  connection.closed.addEventListener('abort', () => channel.close())
  const writer = new Writer(connection, () => connection.closed.aborted || channel.postMessage(undefined))
  const blocks = idbBlockstore(connection, writer)

  async function commit(
    { blocks = [], conditions = [], changes }: RepositoryCommit,
    options?: AbortOptions,
  ): Promise<boolean> {
    const stored = storable(blocks)
    for (const { key } of [...conditions, ...changes]) checkKey(key)
    return writer.run(async (writing) => {
      if (!(await writing.test(conditions))) return false
      writing.putBlocks(stored)
      await writing.apply(changes)
      return true
    }, options)
  }

  return {
    blocks,
    datastore: {
      ...latestReader(connection),
      snapshot: (options) => openSnapshot(connection, options),
      commit,
      watch(listener) {
        const hear = (): void => listener()
        channel.addEventListener('message', hear)
        return () => channel.removeEventListener('message', hear)
      },
    },
    commit,
    lease: (options) => openLease(connection, writer, blocks, options),
    startCollection: (options) => openCollection(connection, writer, options),
    // A write that is alone clears the values that were kept for snapshots. The browser's own files are out of reach.
    async shrink(options) {
      if ((await writer.run(({ alone }) => alone, options)) || !options?.wipe) return
      throw new HashloomError('ERR_BUSY', `a snapshot of ${name} is open`)
    },
    async close() {
      await writer.idle()
      await connection.close()
    },
  }
}
