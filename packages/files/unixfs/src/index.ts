/**
 * The UnixFS codec: it turns file, directory, shard and symlink nodes into the dag-pb blocks that Kubo writes, and
 * back.
 *
 * @example
 * ```js
 * import { sha256 } from '@hashloom/hashes'
 * import { blockCid, DAG_PB, decodeFile, encodeFile } from '@hashloom/unixfs'
 *
 * const bytes = encodeFile({ data: new TextEncoder().encode('hello world\n') })
 * const cid = await blockCid(bytes, DAG_PB, { cidVersion: 0, hasher: sha256 })
 * console.log(`${cid}`) // => QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o
 * console.log(decodeFile(cid, bytes).size) // => 12
 * ```
 *
 * @module
 */

export type { ReadOptions } from '@hashloom/read-ahead'
export { blockCid, DAG_PB, decodeCid, RAW } from './cid.ts'
export { cidText } from './cid-text.ts'
export { decodePb, encodePb, linkLength, type PbLink, type PbNode } from './dag-pb.ts'
export { decodeFile, encodeFile, type FileLink, type FileNode, fileSizeOf } from './file.ts'
export type { Metadata, Mtime, NodeType, UnixFs } from './message.ts'
export { cumulativeSize, decodeNode, encodeNode, encodeSymlink, type Link, type UnixFsNode } from './node-codec.ts'
