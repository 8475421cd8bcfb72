import { type Durability, HashloomError, messageOf, type Repository } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { checkNodeVersion } from '@hashloom/runtime/node'

/** How a repository on disk is opened. */
export interface DiskOptions {
  /** What a write survives once it has resolved. The default is `'disk'`. */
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
  checkProtection('openDiskRepository', options)
  checkNodeVersion()
  // Only now, since an old Node cannot link the store's modules, and would fail before it was told why.
  await loadNative('LMDB', import('lmdb'))
  await loadNative('Koffi', import('koffi'))
  const { diskRepository } = await import('./repository.ts')
  return diskRepository(directory, durability)
}

/**
 * Whether another process, in this container or any other, has this id and the repository open. Two with one id cannot
 * share a repository, and the second gets `ERR_BUSY`. Always false but on Linux.
 */
export async function isOpenByProcess(directory: string, pid: number): Promise<boolean> {
  await loadNative('Koffi', import('koffi'))
  const { isOpenBy } = await import('./tables/lock-file.ts')
  return isOpenBy(`${directory}/block-index.mdb`, pid)
}

async function loadNative(name: string, loading: Promise<unknown>): Promise<void> {
  try {
    await loading
  } catch (cause) {
    throw new HashloomError(
      'ERR_UNSUPPORTED',
      `a repository on disk needs ${name}, which did not load on ${process.platform}-${process.arch}: ` +
        `${messageOf(cause).replace(/\.?(\n.*)?$/s, '')}. Install with optional dependencies, or pass stores of your own`,
      { cause },
    )
  }
}
