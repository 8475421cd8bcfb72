/**
 * An `abstract-blob-store` whose blobs are files in the mutable file system, so each has a CID and so has the whole
 * store. Node only.
 *
 * @example
 * ```js
 * import { text } from 'node:stream/consumers'
 * import { finished } from 'node:stream/promises'
 * import { createBlobStore } from '@hashloom/blob-store'
 * import { memoryRepository } from '@hashloom/blockstore'
 * import { createMfs } from '@hashloom/mfs'
 *
 * const blobs = createBlobStore(createMfs(memoryRepository())) // or node.files
 * await finished(blobs.createWriteStream('greetings/en.txt').end('hello'))
 * console.log(await text(blobs.createReadStream('greetings/en.txt'))) // => hello
 * ```
 *
 * @module
 */

export { type BlobInfo, type BlobKey, type BlobStore, type BlobStoreOptions, createBlobStore } from './blob-store.ts'
