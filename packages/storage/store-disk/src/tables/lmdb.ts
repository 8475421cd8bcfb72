import { openAsClass, type RootDatabase, type TransactionFlags } from 'lmdb'
import { makeLockFile } from './lock-file.ts'

/** Keys are byte strings, one character a byte, so JavaScript and LMDB order them alike. */
export type Table = RootDatabase<Uint8Array, string>

/** Each key may dirty a page of its own, and LMDB keeps the memory of its largest transaction for good. */
export const TRANSACTION_KEYS = 4096

/** Opens a table for reading and writing, without waiting for a process that is writing to it. */
export function openTable(path: string, { flushes = true }: { flushes?: boolean } = {}): Table {
  const options = {
    path,
    noSubdir: true,
    encoding: 'binary',
    // Every commit is flushed before the lock is given up. The overlapping mode is not safe across processes.
    overlappingSync: false,
    noSync: !flushes,
    maxReaders: 1024,
    // A map that is outgrown stays beside the new one, and its pages count twice. This takes only addresses.
    ...(process.platform === 'linux' && process.arch.endsWith('64') && { mapSize: 2 ** 30 }),
    // Private keys are kept here.
    permissionsMode: 0o600,
    keyEncoder: {
      writeKey: (key: string, target: Buffer, start: number) => start + target.write(key, start, 'latin1'),
      readKey: (source: Buffer, start: number, end: number) => source.toString('latin1', start, end),
    },
  } as const
  makeLockFile(path)
  const Opened = openAsClass(options as Parameters<typeof openAsClass>[0]) as unknown as new (
    name: null,
    options: object,
  ) => Table & { ensureReadTxn(): void }
  let opening = true

  class Unblocked extends Opened {
    // The constructor takes the write lock only to find the table, for which reading is enough.
    override transactionSync<T>(work: () => T, flags?: TransactionFlags): T {
      if (!opening) return super.transactionSync(work, flags)
      opening = false
      this.ensureReadTxn()
      return work()
    }
  }
  return new Unblocked(null, { ...options, isRoot: true, create: false })
}
