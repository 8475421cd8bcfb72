import { type Durability, HashloomError, type Repository } from '@hashloom/interface'
import { checkNodeVersion } from '@hashloom/runtime/node'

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
  checkNodeVersion()
  // Only now, since an old Node cannot link the store's modules, and would fail before it was told why.
  const { diskRepository } = await import('./repository.ts')
  return diskRepository(directory, durability)
}
