/**
 * Lets the content of a file stay where it is, on disk or at a URL. The repository holds a reference to each chunk,
 * and hashes the chunk at every read. For Node.
 *
 * @example
 * ```js
 * import { createReadStream, writeFileSync } from 'node:fs'
 * import { memoryRepository } from '@hashloom/blockstore'
 * import { withFilestore } from '@hashloom/filestore'
 * import { createNode } from '@hashloom/node'
 *
 * writeFileSync('data.txt', 'hello')
 * const repository = withFilestore(memoryRepository(), { root: '.' })
 * const node = await createNode({ repository })
 *
 * const writer = await repository.filestore.writer()
 * const onLeaf = await writer.from('data.txt')
 * const { cid } = await node.add(createReadStream('data.txt'), { rawLeaves: true, writer, onLeaf })
 * await writer.release()
 *
 * writeFileSync('data.txt', 'jello')
 * console.log((await repository.filestore.verify(cid)).status) // => changed
 * await node.close()
 * ```
 *
 * @module
 */

export { type CheckedReference, type Filestore, type FilestoreRepository, withFilestore } from './filestore.ts'
export type { FilestoreOptions, SourceStatus } from './sources.ts'
export type { Reference } from './table.ts'
export type { FilestoreWriter, WriterOptions } from './writer.ts'
