import { encodeName } from '@hashloom/filenames'
import { HashloomError, LIMITS, messageOf } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { DAG_PB, RAW } from './cid.ts'
import { decodePb, encodePb, type PbLink } from './dag-pb.ts'
import { decodeUnixFs, encodeUnixFs, type Metadata, type UnixFs } from './message.ts'

/** What a parent records of a child. */
export interface Link {
  /** The child's block. */
  readonly cid: CID
  /** The child's block length, plus the `tsize` of each of its links. */
  readonly tsize: number
}

/** A decoded block. */
export interface UnixFsNode extends UnixFs {
  readonly blockSizes: readonly number[]
  /** In the order of the block, sorted or not. */
  readonly links: readonly PbLink[]
}

/** The dag-pb block that holds `message` and `links`. The links are written in the order given. */
export function encodeNode(message: UnixFs, links: readonly PbLink[] = []): Uint8Array {
  return encodePb(encodeUnixFs(message), links)
}

/** The block of a symlink to `target`. It keeps an mtime, but never a mode. */
export function encodeSymlink(target: string, metadata: Metadata = {}): Uint8Array {
  const data = encodeName(target)
  if (data.length > LIMITS.nameSize) {
    throw new HashloomError('ERR_LIMIT', `the target of a symlink has ${data.length} bytes, over ${LIMITS.nameSize}`)
  }
  return encodeNode({ type: 'symlink', data, mtime: metadata.mtime })
}

/**
 * Decodes the block that `cid` names; a raw block is a node of type `raw` that holds all of it. The result shares
 * `bytes`. Throws ERR_INVALID if the codec is another, and ERR_CORRUPT if the bytes are not UnixFS.
 */
export function decodeNode(cid: CID, bytes: Uint8Array): UnixFsNode {
  if (cid.code === RAW) return { type: 'raw', data: bytes, fileSize: bytes.length, blockSizes: [], links: [] }
  if (cid.code !== DAG_PB) {
    const codec = `0x${cid.code.toString(16)}`
    throw new HashloomError('ERR_INVALID', `${cid} is not a file or a directory: its codec is ${codec}`)
  }
  const { data, links } = decodePb(bytes, cid)
  try {
    if (data === undefined) throw new Error('it has no Data')
    const { type, data: content, fileSize, blockSizes, hashType, fanout, mode, mtime } = decodeUnixFs(data)
    return { type, data: content, fileSize, blockSizes, hashType, fanout, mode, mtime, links }
  } catch (cause) {
    throw new HashloomError('ERR_CORRUPT', `block ${cid} is not valid UnixFS: ${messageOf(cause)}`, { cause })
  }
}

/**
 * The `tsize` of a link to the block `bytes`, which has these links. Shared subtrees can double it at every level, so it
 * stops at 2^53 - 1, well before it would no longer fit its field.
 */
export function cumulativeSize(bytes: Uint8Array, links: readonly { readonly tsize: number }[]): number {
  let size = bytes.length
  for (const link of links) size += link.tsize
  return Math.min(size, Number.MAX_SAFE_INTEGER)
}
