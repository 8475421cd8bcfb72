import { encodeName, sortedByName } from '@hashloom/filenames'
import { findHasher } from '@hashloom/hashes'
import { type AbortOptions, type Block, HashloomError, LIMITS } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { DAG_PB, decodePb, encodePb } from '@hashloom/unixfs'
import { CID } from 'multiformats/cid'
import { blockAt } from './dag-paths.ts'
import { type NamedLink, namedLink } from './ls-links.ts'

/** A dag-pb node, which the `object` commands take as it is, whether or not it is UnixFS. */
export interface ObjectNode {
  readonly data?: Uint8Array | undefined
  readonly links: readonly NamedLink[]
}

export async function blockOf(node: HashloomNode, path: string | CID, options: AbortOptions): Promise<Block> {
  const cid = typeof path === 'string' ? await blockAt(node, path, options) : path
  return { cid, bytes: await node.blocks.get(cid, options) }
}

export function isObject({ cid }: Block): boolean {
  return cid.code === DAG_PB
}

export function decodeObject(block: Block): ObjectNode {
  if (!isObject(block)) throw new HashloomError('ERR_INVALID', `expected protobuf dag node, but ${block.cid} is none`)
  const { data, links } = decodePb(block.bytes, block.cid)
  return { data, links: links.map(namedLink) }
}

/** With the version and hash function of `like`, by default version 0. Links are sorted by name. */
export async function encodeObject({ data, links }: ObjectNode, like?: CID): Promise<Block> {
  const sorted = sortedByName(links, (link) => link.name)
  const bytes = encodePb(
    data,
    sorted.map(({ cid, name, tsize }) => ({ hash: cid.bytes, name: encodeName(name), tsize })),
  )
  if (bytes.length > LIMITS.blockSize) {
    throw new HashloomError('ERR_LIMIT', `the node would be ${bytes.length} bytes; a block has at most 2 MiB`)
  }
  // A node that was inlined may have outgrown its CID.
  const digest = await findHasher(like?.multihash.code || 'sha2-256').digest(bytes)
  return { cid: CID.create(like?.version ?? 0, DAG_PB, digest), bytes }
}

/** The size that a link to the block carries: its own and that of all below it. */
export function cumulativeSize(block: Block): number {
  const links = isObject(block) ? decodeObject(block).links : []
  return links.reduce((sum, { tsize }) => sum + tsize, block.bytes.length)
}

/** An empty UnixFS directory. */
export function emptyDirectory(): ObjectNode {
  return { data: Uint8Array.of(8, 1), links: [] }
}
