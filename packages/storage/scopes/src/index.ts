/**
 * Keeps the blocks of private databases apart from each other and from the public ones, in one repository. A block gets
 * its scope when it is written, and never from a link to it.
 *
 * @example
 * ```js
 * import { memoryRepository } from '@hashloom/blockstore'
 * import { sha256 } from '@hashloom/hashes'
 * import { inScope, publicBlocks } from '@hashloom/scopes'
 * import { CID } from 'multiformats/cid'
 *
 * const repository = memoryRepository()
 * const bytes = new TextEncoder().encode('for the red team')
 * const cid = CID.createV1(0x55, await sha256.digest(bytes))
 * await inScope(repository, 'red').blocks.put(cid, bytes)
 *
 * console.log(await inScope(repository, 'red').blocks.has(cid)) // => true
 * console.log(await inScope(repository, 'blue').blocks.has(cid)) // => false
 * console.log(await publicBlocks(repository).has(cid)) // => false
 * ```
 *
 * @module
 */

export { databaseOf } from './entries.ts'
export { declareScope, forgetAbsent, hasScopes, isScope, makePublic, scopesOf } from './table.ts'
export { enterScope, inPublic, inScope, publicBlocks, scopedBlocks } from './views.ts'
