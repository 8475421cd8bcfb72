/**
 * Holds a repository to a size. Blocks that nothing keeps go first, the least recently used. When only kept ones are
 * left, writes are refused and reads go on. For Node.
 *
 * @example
 * ```js
 * import { randomBytes } from 'node:crypto'
 * import { createNode } from '@hashloom/node'
 * import { withStorageLimit } from '@hashloom/storage-limit'
 * import { openDiskRepository } from '@hashloom/store-disk'
 *
 * const repository = await withStorageLimit(await openDiskRepository('./data'), { max: 1_000_000 })
 * const node = await createNode({ repository })
 * await node.add(randomBytes(2_000_000)).catch((error) => console.log(error.code)) // => ERR_QUOTA
 * await node.close()
 * await repository.close()
 * ```
 *
 * @module
 */

export { withStorageLimit } from './repository.ts'
export type { StorageLimitOptions } from './room.ts'
