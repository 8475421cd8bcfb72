import { findHasher } from '@hashloom/hashes'
import { type AbortOptions, type Block, HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { code as DAG_PB, decode, encode, type PBNode, prepare } from '@ipld/dag-pb'
import { CID } from 'multiformats/cid'
import { blockAt } from './dag-paths.ts'

export async function blockOf(node: HashloomNode, path: string | CID, options: AbortOptions): Promise<Block> {
  const cid = typeof path === 'string' ? await blockAt(node, path, options) : path
  return { cid, bytes: await node.blocks.get(cid, options) }
}

export function isObject({ cid }: Block): boolean {
  return cid.code === DAG_PB
}

export function decodeObject(block: Block): PBNode {
  if (!isObject(block)) throw new HashloomError('ERR_INVALID', `expected protobuf dag node, but ${block.cid} is none`)
  try {
    return decode(block.bytes)
  } catch (cause) {
    throw new HashloomError('ERR_CORRUPT', `${block.cid} is not valid dag-pb: ${messageOf(cause)}`, { cause })
  }
}

/** With the version and hash function of `like`, by default version 0. Links are sorted by name. */
export async function encodeObject({ Data, Links }: PBNode, like?: CID): Promise<Block> {
  const complete = Links.map(({ Hash, Name = '', Tsize = 0 }) => ({ Hash, Name, Tsize }))
  const bytes = encode(prepare({ Data, Links: complete }))
  if (bytes.length > LIMITS.blockSize) {
    throw new HashloomError('ERR_LIMIT', `the node would be ${bytes.length} bytes; a block has at most 2 MiB`)
  }
  // A node that was inlined may have outgrown its CID.
  const digest = await findHasher(like?.multihash.code || 'sha2-256').digest(bytes)
  return { cid: CID.create(like?.version ?? 0, DAG_PB, digest), bytes }
}

/** The size that a link to the block carries: its own and that of all below it. */
export function cumulativeSize(block: Block): number {
  const links = isObject(block) ? decodeObject(block).Links : []
  return links.reduce((sum, { Tsize = 0 }) => sum + Tsize, block.bytes.length)
}

/** An empty UnixFS directory. */
export function emptyDirectory(): PBNode {
  return { Data: Uint8Array.of(8, 1), Links: [] }
}
