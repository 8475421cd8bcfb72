import type { CodecOptions, ImmutablePath, PathLike, Resolved } from '@hashloom/dag'
import { immutablePath } from '@hashloom/dag/paths'
import { listingOf } from '@hashloom/directory'
import { decodeName, encodeName } from '@hashloom/filenames'
import { type AbortOptions, type Block, type BlockReader, HashloomError } from '@hashloom/interface'
import { cidText, DAG_PB, decodeCid, decodeNode, decodePb, type UnixFsNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { entryOf, type FileEntry, isUnixFs, quote } from './entry.ts'

/** Options of every call that follows a path. `codecs` lets it lead through blocks of your own formats. */
export interface PathOptions extends AbortOptions, CodecOptions {}

/** The block at the end of a path. */
export interface Located {
  readonly entry: FileEntry
  /** Undefined if the block is not UnixFS. */
  readonly node: UnixFsNode | undefined
  /** The path, for messages. */
  readonly label: string
}

/** The `findChild` of `@hashloom/dag` that knows sharded directories. It reads only the shards on a name's path. */
export function childFinder(
  blocks: BlockReader,
): (parent: Block, name: string, options?: AbortOptions) => Promise<CID | undefined> {
  return async ({ cid, bytes }, name, options) => {
    let node: UnixFsNode
    try {
      node = decodeNode(cid, bytes)
    } catch {
      // A path may also lead through dag-pb that is not UnixFS. If the block is not even dag-pb, this throws.
      const link = decodePb(bytes, cid).links.find((each) => decodeName(each.name) === name)
      return link && decodeCid(link.hash)
    }
    if (node.type !== 'directory' && node.type !== 'shard') return undefined
    const link = await listingOf(blocks, cid, node).get(encodeName(name), options)
    return link && decodeCid(link.hash)
  }
}

/** Follows a path through directories and any other IPLD, reading only the blocks on it. Symlinks are not followed. */
export async function resolve(blocks: BlockReader, input: PathLike, options: PathOptions = {}): Promise<Resolved> {
  const { signal, codecs } = options
  signal?.throwIfAborted()
  const { namespace, cid: root, segments } = await immutablePath(input)
  const findChild = childFinder(blocks)
  const trail: CID[] = []
  let cid = root
  for (const name of segments) {
    if (namespace !== 'ipfs' || !isUnixFs(cid)) {
      // The other codecs are loaded only for a path that needs them.
      const { resolvePath } = await import('@hashloom/dag')
      const rest = { namespace, cid, segments: segments.slice(trail.length) }
      const resolved = await resolvePath(blocks, rest, { findChild, codecs, signal })
      return { ...resolved, trail: [...trail, ...resolved.trail] }
    }
    const bytes = cid.code === DAG_PB ? await blocks.get(cid, { signal }) : undefined
    const child = bytes && (await findChild({ cid, bytes }, name, { signal }))
    if (child === undefined) throw new HashloomError('ERR_NOT_FOUND', `no link named ${quote(name)} under ${cid}`)
    trail.push(cid)
    cid = child
  }
  return { cid, remainder: [], trail }
}

export async function locate(blocks: BlockReader, input: PathLike, options: PathOptions): Promise<Located> {
  const path: ImmutablePath = await immutablePath(input)
  const root = cidText(path.cid)
  const label = ['', path.namespace, root, ...path.segments].join('/')
  const { cid, remainder } = await resolve(blocks, path, options)
  if (remainder.length > 0) {
    throw new HashloomError('ERR_INVALID', `${quote(label)} is a value inside block ${cid}, not a file or a directory`)
  }
  const name = path.segments.at(-1) ?? root
  const bytes = await blocks.get(cid, { signal: options.signal })
  if (!isUnixFs(cid)) {
    return { entry: { name, cid, type: 'unknown', size: 0, tsize: bytes.length }, node: undefined, label }
  }
  const node = decodeNode(cid, bytes)
  return { entry: entryOf(name, cid, bytes, node), node, label }
}

/** What is at a path. It reads the blocks on the path, and none below. */
export async function stat(blocks: BlockReader, path: PathLike, options: PathOptions = {}): Promise<FileEntry> {
  return (await locate(blocks, path, options)).entry
}

export function wrongType({ type, cid }: FileEntry, label: string, wanted: 'file' | 'directory'): HashloomError {
  const is = type === 'unknown' ? `is not UnixFS (its codec is 0x${cid.code.toString(16)}), so` : `is a ${type},`
  const code = wanted === 'file' ? 'ERR_NOT_FILE' : 'ERR_NOT_DIRECTORY'
  return new HashloomError(code, `${quote(label)} ${is} not a ${wanted}`)
}
