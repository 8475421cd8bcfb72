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
