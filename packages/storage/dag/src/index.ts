/**
 * IPLD values in blocks: codecs, content paths that cross links, and walks whose cost follows the number of distinct
 * blocks.
 *
 * @example
 * ```js
 * import { createDag } from '@hashloom/dag'
 *
 * const stored = new Map()
 * const dag = createDag({
 *   get: async (cid) => stored.get(String(cid)),
 *   putMany: async (blocks) => blocks.forEach(({ cid, bytes }) => stored.set(String(cid), bytes)),
 * })
 *
 * const author = await dag.put({ name: 'Ada' })
 * const post = await dag.put({ title: 'Notes', author })
 * console.log((await dag.get(`${post}/author/name`)).value) // => Ada
 * ```
 *
 * @module
 */

export { decodeBlock, type EncodeOptions, encodeBlock, linksOf } from './block.ts'
export { type Codec, type CodecOptions, findCodec } from './codecs.ts'
export {
  type ContentPath,
  formatContentPath,
  type ImmutablePath,
  type NamePath,
  type PathLike,
  parseContentPath,
} from './content-path.ts'
export {
  createDag,
  type Dag,
  type DagOptions,
  type DagStat,
  type DagValue,
  type GetOptions,
  type PathOptions,
  type PutOptions,
  type StatOptions,
  type TreeOptions,
  wholeBlock,
} from './dag.ts'
export { parseCid } from './parse-cid.ts'
export { type Resolved, type ResolveOptions, resolvePath } from './resolve.ts'
export { transcode } from './transcode.ts'
export { type TraverseOptions, traverse, type Visited, type WalkedBlock, type WalkOptions, walk } from './walk.ts'
