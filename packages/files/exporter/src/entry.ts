import { decodeName } from '@hashloom/filenames'
import { HashloomError, LIMITS } from '@hashloom/interface'
import {
  cumulativeSize,
  DAG_PB,
  decodeCid,
  fileSizeOf,
  type Link,
  type Metadata,
  type PbLink,
  RAW,
  type UnixFsNode,
} from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'

/** `unknown` is what is not UnixFS, such as a dag-cbor block, and in a listing without `resolve` what was not read. */
export type EntryType = 'file' | 'directory' | 'symlink' | 'unknown'

/** A file, a directory or a symlink, as `stat` and `ls` describe it. */
export interface FileEntry extends Link, Metadata {
  /** The last name on the path to it, or its CID if the path has none. */
  readonly name: string
  /** What it is. A sharded directory is a `directory` too. */
  readonly type: EntryType
  /** The length of a file or of a symlink's target. 0 for anything else. */
  readonly size: number
  /** Where a symlink points, as it was stored. It is never followed. */
  readonly target?: string | undefined
  /** Set on a directory that is a HAMT. */
  readonly sharded?: true | undefined
}

export function isUnixFs(cid: CID): boolean {
  return cid.code === DAG_PB || cid.code === RAW
}

export function entryOf(name: string, cid: CID, bytes: Uint8Array, node: UnixFsNode): FileEntry {
  const entry: { -readonly [K in keyof FileEntry]: FileEntry[K] } = {
    name,
    cid,
    type: 'unknown',
    size: 0,
    tsize: cumulativeSize(bytes, node.links),
  }
  if (node.type === 'file' || node.type === 'raw') {
    entry.type = 'file'
    entry.size = fileSizeOf(cid, node)
  } else if (node.type === 'symlink') {
    entry.type = 'symlink'
    entry.size = node.data?.length ?? 0
    if (entry.size > LIMITS.nameSize) {
      throw new HashloomError(
        'ERR_LIMIT',
        `the target of symlink ${cid} has ${entry.size} bytes, over ${LIMITS.nameSize}`,
      )
    }
    entry.target = node.data === undefined ? '' : decodeName(node.data)
  } else if (node.type !== 'metadata') {
    entry.type = 'directory'
    if (node.type === 'shard') entry.sharded = true
  }
  if (node.mode !== undefined) entry.mode = node.mode
  if (node.mtime !== undefined) entry.mtime = node.mtime
  return entry
}

/** What a directory's link says by itself. A raw block is a file as long as its link claims. */
export function linkedEntry({ name: bytes, hash, tsize }: PbLink): FileEntry {
  const name = decodeName(bytes)
  if (bytes.length > LIMITS.nameSize) {
    throw new HashloomError('ERR_LIMIT', `the name ${quote(name)} has ${bytes.length} bytes, over ${LIMITS.nameSize}`)
  }
  const cid = decodeCid(hash)
  return cid.code === RAW
    ? { name, cid, type: 'file', size: tsize, tsize }
    : { name, cid, type: 'unknown', size: 0, tsize }
}

/** A name or a path for a message, without the middle of a long one. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 300 ? `${text.slice(0, 150)}…${text.slice(-150)}` : text)
}

/** Adds to one of our errors the path at which it arose. */
export function failedAt(path: string, error: unknown): unknown {
  if (!(error instanceof HashloomError) || path === '') return error
  return new HashloomError(error.code, `cannot read ${quote(path)}: ${error.message}`, { cause: error })
}
