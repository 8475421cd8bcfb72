import type { PathLike } from '@hashloom/dag'
import { listingOf } from '@hashloom/directory'
import { checkName } from '@hashloom/filenames'
import { type BlockReader, HashloomError, LIMITS } from '@hashloom/interface'
import type { Step } from '@hashloom/read-ahead'
import { DAG_PB, decodeNode, type PbLink, type ReadOptions, type UnixFsNode } from '@hashloom/unixfs'
import { contentSteps } from './content.ts'
import { checkCounts } from './counts.ts'
import { entryOf, type FileEntry, failedAt, isUnixFs, linkedEntry, quote } from './entry.ts'
import { readPaced } from './paced.ts'
import { locate, type PathOptions } from './resolve.ts'

/** An entry with its place in the tree that is walked. */
export interface WalkEntry extends FileEntry {
  /** The names from the start of the walk, joined by `/`. Empty for the start itself. */
  readonly path: string
  /** The number of names in `path`. */
  readonly depth: number
}

/** A few blocks that share their subtrees can stand for more than any disk holds. Past a limit, ERR_LIMIT. */
export interface TreeLimits {
  /** The most files, directories and symlinks together, the top one included. */
  readonly maxEntries?: number | undefined
  /** The sizes of all files together. */
  readonly maxBytes?: number | undefined
}

/** Options of the calls that read a whole tree: `walk`, `tar` and `saveTree`. */
export interface TreeOptions extends PathOptions, ReadOptions, TreeLimits {
  /** The name of the top entry. The default is the last name on the path, or else the CID. */
  readonly name?: string | undefined
}

/** Options of `walk`. */
export interface WalkOptions extends TreeOptions {
  /** Directories at this depth are not entered. The start has depth 0. */
  readonly maxDepth?: number | undefined
}

/** A tree as a stream: each entry before what it holds, and after each file its content. */
export type TreePart = WalkEntry | Uint8Array

function checkSegment(name: string): void {
  try {
    checkName(name)
  } catch {
    throw new HashloomError('ERR_CORRUPT', `it has an entry named ${quote(name)}, which cannot be part of a path`)
  }
}

/** With `content`, the entries can be written out as they are: it refuses any other. */
export async function* treeParts(
  blocks: BlockReader,
  start: PathLike,
  content: boolean,
  options: WalkOptions,
): AsyncGenerator<TreePart[], void> {
  const { maxDepth = Infinity, maxEntries = Infinity, maxBytes = Infinity } = options
  checkCounts({ maxDepth, maxEntries, maxBytes })
  const root = await locate(blocks, start, options)
  const labelOf = (path: string): string => (path === '' ? root.label : `${root.label}/${path}`)

  function stepsOf(entry: FileEntry, node: UnixFsNode | undefined, path: string, depth: number): Step<TreePart>[] {
    const self = { item: { ...entry, path, depth } }
    if (entry.type === 'directory' && depth < maxDepth) {
      return [self, ...listingOf(blocks, entry.cid, node!).steps((link) => childStep(link, path, depth + 1))]
    }
    if (!content) return [self]
    if (entry.type === 'file')
      return [self, ...contentSteps(node!, { start: 0, end: entry.size, label: labelOf(path) })]
    if (entry.type === 'unknown') throw new HashloomError('ERR_NOT_FILE', `${entry.cid} is not a file or a directory`)
    return [self]
  }

  function childStep(link: PbLink, parent: string, depth: number): Step<TreePart> {
    if (depth > LIMITS.dagDepth) throw new HashloomError('ERR_LIMIT', `the tree is over ${LIMITS.dagDepth} names deep`)
    const linked = linkedEntry(link)
    const { name, cid } = linked
    checkSegment(name)
    const path = parent === '' ? name : `${parent}/${name}`
    if (!content && cid.code !== DAG_PB) return { item: { ...linked, path, depth } }
    return {
      cid,
      size: Math.min(link.tsize, 256 * 1024),
      expand(bytes) {
        const node = isUnixFs(cid) ? decodeNode(cid, bytes) : undefined
        return stepsOf(node === undefined ? linked : entryOf(name, cid, bytes, node), node, path, depth)
      },
      explain: (error) => failedAt(labelOf(path), error),
    }
  }

  let steps: Step<TreePart>[]
  try {
    steps = stepsOf({ ...root.entry, name: options.name ?? root.entry.name }, root.node, '', 0)
  } catch (error) {
    throw failedAt(root.label, error)
  }
  let entries = 0
  let bytes = 0
  for await (const batch of readPaced(blocks, steps, options)) {
    for (const part of batch) {
      if (part instanceof Uint8Array) continue
      if (part.type === 'file') bytes += part.size
      if (++entries <= maxEntries && bytes <= maxBytes) continue
      const limit = bytes > maxBytes ? `${maxBytes} bytes` : `${maxEntries} entries`
      throw new HashloomError('ERR_LIMIT', `${quote(root.label)} holds more than ${limit}`)
    }
    yield batch
  }
}

/**
 * Everything at and under a path, depth first, each directory before its entries. A name that could lead elsewhere,
 * such as `..` or one with a slash, fails with ERR_CORRUPT.
 */
export async function* walk(
  blocks: BlockReader,
  path: PathLike,
  options: WalkOptions = {},
): AsyncGenerator<WalkEntry, void> {
  for await (const batch of treeParts(blocks, path, false, options)) {
    for (const entry of batch) {
      options.signal?.throwIfAborted()
      yield entry as WalkEntry
    }
  }
}
