import { HashloomError, messageOf } from '@hashloom/interface'
import type { RootDatabase } from 'lmdb'

export type Lmdb = typeof import('lmdb')

/** Keys are byte strings, one character a byte, so JavaScript and LMDB order them alike. */
export type Table = RootDatabase<Uint8Array, string>

/** Each key may dirty a page of its own, and LMDB keeps the memory of its largest transaction for good. */
export const TRANSACTION_KEYS = 4096

export async function loadLmdb(): Promise<Lmdb> {
  try {
    return await import('lmdb')
  } catch (cause) {
    throw new HashloomError(
      'ERR_UNSUPPORTED',
      `a repository on disk needs LMDB, which did not load on ${process.platform}-${process.arch}: ` +
        `${messageOf(cause).replace(/\.?(\n.*)?$/s, '')}. Install with optional dependencies, or pass stores of your own`,
      { cause },
    )
  }
}

export function openTable(lmdb: Lmdb, path: string): Table {
  return lmdb.open<Uint8Array, string>({
    path,
    noSubdir: true,
    encoding: 'binary',
    // Every commit is flushed before the lock is given up. The overlapping mode is not safe across processes.
    overlappingSync: false,
    maxReaders: 1024,
    // Private keys are kept here.
    permissionsMode: 0o600,
    keyEncoder: {
      writeKey: (key: string, target: Buffer, start: number) => start + target.write(key, start, 'latin1'),
      readKey: (source: Buffer, start: number, end: number) => source.toString('latin1', start, end),
    },
  } as Parameters<Lmdb['open']>[0] & { path: string })
}
