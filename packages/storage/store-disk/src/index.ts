/**
 * The embedded repository for Node: blocks, ordered data, leases and collection in one folder that any number of
 * processes may have open.
 *
 * @example
 * ```js
 * import { openDiskRepository } from '@hashloom/store-disk'
 *
 * const repository = await openDiskRepository('./data')
 * await repository.commit({ changes: [{ key: 'greeting', value: new TextEncoder().encode('hello') }] })
 * await repository.close()
 *
 * const again = await openDiskRepository('./data', { durability: 'process' })
 * console.log(new TextDecoder().decode(await again.datastore.get('greeting'))) // => hello
 * await again.close()
 * ```
 *
 * @module
 */

export { checkRepositoryFolder } from './folder.ts'
export { type DiskOptions, isOpenByProcess, openDiskRepository } from './open.ts'
