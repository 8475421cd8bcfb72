import { HashloomError } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { decodeCid } from './cid.ts'
import { NO_BYTES } from './dag-pb.ts'
import type { Metadata } from './message.ts'
import { decodeNode, encodeNode, type Link, type UnixFsNode } from './node-codec.ts'

/** A link to a part of a file. */
export interface FileLink extends Link {
  /** The content bytes under it. */
  readonly size: number
}

/** A leaf or an inner node of a file. Its content is `data`, then that of each child. */
export interface FileNode extends Metadata {
  /** `raw` for a raw block, and for a leaf of the trickle layout. */
  readonly type: 'file' | 'raw'
  /** The content that is in this block itself. */
  readonly data: Uint8Array
  /** The parts that follow it, in order. */
  readonly children: readonly FileLink[]
  /** The bytes of `data` and of all the children. */
  readonly size: number
}

/** The dag-pb block of a leaf, of an inner node, or with neither data nor children of the empty file. */
export function encodeFile(file: Partial<Omit<FileNode, 'size'>>): Uint8Array {
  const { type = 'file', data = NO_BYTES, children = [], mode, mtime } = file
  const blockSizes = children.map((child) => child.size)
  const fileSize = blockSizes.reduce((sum, size) => sum + size, data.length)
  return encodeNode(
    { type, data: data.length > 0 ? data : undefined, fileSize, blockSizes, mode, mtime },
    children.map(({ cid, tsize }) => ({ hash: cid.bytes, name: NO_BYTES, tsize })),
  )
}

/** The length of a file node's content. Throws ERR_CORRUPT if the node's sizes disagree with each other. */
export function fileSizeOf(cid: CID, node: UnixFsNode): number {
  const { type, links, blockSizes, fileSize } = node
  if (type !== 'file' && type !== 'raw') {
    throw new HashloomError('ERR_CORRUPT', `block ${cid} is a ${type} node where a part of a file should be`)
  }
  if (links.length !== blockSizes.length) {
    throw new HashloomError('ERR_CORRUPT', `block ${cid} has ${links.length} links but ${blockSizes.length} sizes`)
  }
  let size = node.data?.length ?? 0
  for (const part of blockSizes) size += part
  if (size > Number.MAX_SAFE_INTEGER) throw new HashloomError('ERR_LIMIT', `block ${cid} claims over 2^53 bytes`)
  if (fileSize !== undefined && fileSize !== size) {
    throw new HashloomError('ERR_CORRUPT', `block ${cid} claims ${fileSize} bytes, but its parts make ${size}`)
  }
  return size
}

/** Decodes a raw block or a dag-pb file node, and checks that its sizes agree. The result shares `bytes`. */
export function decodeFile(cid: CID, bytes: Uint8Array): FileNode {
  const node = decodeNode(cid, bytes)
  const size = fileSizeOf(cid, node)
  const children = node.links.map(({ hash, tsize }, i) => ({ cid: decodeCid(hash), tsize, size: node.blockSizes[i]! }))
  const type = node.type === 'raw' ? 'raw' : 'file'
  return { type, data: node.data ?? NO_BYTES, children, size, mode: node.mode, mtime: node.mtime }
}
