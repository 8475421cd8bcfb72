/**
 * Makes one repository a copy of another as it was at one moment, while writers run. The next time it copies only what
 * has changed. The two may be of different kinds, so it also moves a repository from a disk to PostgreSQL.
 *
 * @example
 * ```js
 * import { copyRepository } from '@hashloom/backup'
 * import { createNode } from '@hashloom/node'
 * import { openDiskRepository } from '@hashloom/store-disk'
 *
 * const node = await createNode({ directory: './data' })
 * const backup = await openDiskRepository('./backup')
 * await node.add('first')
 * await copyRepository(node.repository, backup)
 * await node.add('second')
 * console.log((await copyRepository(node.repository, backup)).blocks) // => 1
 * await backup.close()
 * await node.close()
 * ```
 *
 * @module
 */

export { type Copied, type CopyOptions, copyRepository } from './copy.ts'
