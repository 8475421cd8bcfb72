import { join } from 'node:path'
import { type Durability, HashloomError, messageOf, type Repository } from '@hashloom/interface'
import type { Config } from '../config/config.ts'
import type { Environment } from '../context.ts'
import { parseSize } from '../size.ts'
import { loggingCollections } from './collections.ts'
import { addFilestore } from './filestore.ts'

export function isShared(config: Config): boolean {
  return Boolean(config.get('Datastore.Postgres') || config.get('Datastore.S3'))
}

export function storageMax(config: Config): number | undefined {
  const size = parseSize(config.get('Datastore.StorageMax') || undefined)
  if (size === undefined || typeof size === 'number') return size
  throw new HashloomError(
    'ERR_INVALID',
    `Datastore.StorageMax must be a size such as "10GB", not ${JSON.stringify(size)}`,
  )
}

/** Undefined unless it is to be enforced. */
export function enforcedMax(config: Config): number | undefined {
  if (config.get('Datastore.EnforceStorageMax') !== true) return undefined
  const max = storageMax(config)
  if (max) return max
  throw new HashloomError(
    'ERR_INVALID',
    'Datastore.EnforceStorageMax needs a Datastore.StorageMax above 0, such as "10GB"',
  )
}

/** The repository that the configuration asks for, with all that it puts around it. */
export async function openRepository(
  { config, log, activity }: Pick<Environment, 'config' | 'log' | 'activity'>,
  { directory, durability }: { readonly directory: string; readonly durability?: Durability | undefined },
): Promise<Repository> {
  const max = enforcedMax(config)
  const stores = isShared(config)
    ? await (await import('./postgres.ts')).openShared(config, directory)
    : await (await import('@hashloom/store-disk')).openDiskRepository(directory, { durability })
  try {
    const repository = loggingCollections(await addFilestore(stores, config, directory), { log, activity })
    if (max === undefined) return repository
    const { withStorageLimit } = await import('@hashloom/storage-limit')
    return await withStorageLimit(repository, {
      max,
      watermark: config.get<number>('Datastore.StorageGCWatermark') || undefined,
      useFile: join(directory, 'last-use'),
      onError: (error) => log.write('gc', 'error', `no room could be made: ${messageOf(error)}`),
    })
  } catch (error) {
    await stores.close()
    throw error
  }
}
