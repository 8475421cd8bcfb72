import { findHasher } from '@hashloom/hashes'
import {
  type AbortOptions,
  type Block,
  type BlockWriter,
  HashloomError,
  LIMITS,
  type Profile,
} from '@hashloom/interface'
import {
  blockCid,
  cumulativeSize,
  DAG_PB,
  decodeNode,
  encodeFile,
  encodeNode,
  type Link,
  type Metadata,
  RAW,
} from '@hashloom/unixfs'

const IDENTITY = 0x00

/** Gives the root block of a file or a symlink other metadata. Its links and its CID settings stay. */
export async function withMetadata(
  old: Block,
  { mode, mtime }: Metadata,
  profile: Profile,
  blocks: BlockWriter,
  options: AbortOptions,
): Promise<Link> {
  const node = decodeNode(old.cid, old.bytes)
  const { code } = old.cid.multihash
  const isOwn =
    (old.cid.code !== RAW || profile.rawLeaves) && old.cid.equals(await blockCid(old.bytes, old.cid.code, profile))
  // Metadata may make an inlined block too large for its CID.
  const hasher = code === IDENTITY ? profile.hasher : findHasher(code, [profile.hasher])
  const settings = isOwn ? profile : { cidVersion: old.cid.version, hasher }

  const isOneLeaf = node.type !== 'symlink' && node.links.length === 0
  const mayBeRaw = old.cid.code === RAW || (isOwn && profile.rawLeaves && !profile.layout.wrapsSingleLeaf)
  const raw = isOneLeaf && mayBeRaw && mode === undefined && mtime === undefined
  let bytes: Uint8Array
  if (raw) bytes = node.data ?? new Uint8Array()
  else if (old.cid.code === RAW) bytes = encodeFile({ data: old.bytes, mode, mtime })
  else bytes = encodeNode({ ...node, mode, mtime }, node.links)
  if (bytes.length > LIMITS.blockSize) {
    throw new HashloomError(
      'ERR_LIMIT',
      `with a mode or an mtime, block ${old.cid} would pass ${LIMITS.blockSize} bytes`,
    )
  }
  const cid = await blockCid(bytes, raw ? RAW : DAG_PB, settings)
  if (cid.multihash.code !== IDENTITY) await blocks.putMany([{ cid, bytes }], options)
  return { cid, tsize: cumulativeSize(bytes, node.links) }
}
