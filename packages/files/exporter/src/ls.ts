import type { PathLike } from '@hashloom/dag'
import { listingOf } from '@hashloom/directory'
import { encodeName } from '@hashloom/filenames'
import type { BlockReader } from '@hashloom/interface'
import type { Step } from '@hashloom/read-ahead'
import { DAG_PB, decodeNode, type PbLink, type ReadOptions } from '@hashloom/unixfs'
import { checkCounts } from './counts.ts'
import { entryOf, type FileEntry, failedAt, linkedEntry } from './entry.ts'
import { readPaced } from './paced.ts'
import { locate, type PathOptions, wrongType } from './resolve.ts'

/** Which page of a directory `ls` gives, and how much it reads about each entry. */
export interface LsOptions extends PathOptions, ReadOptions {
  /** Entries to pass over. Their own blocks are not read, but the shards that name them are. */
  readonly offset?: number | undefined
  /** The most entries to give. The default is all. */
  readonly limit?: number | undefined
  /** Start past this name, such as the last one of the page before. Unlike `offset`, it costs the same on any page. */
  readonly after?: string | undefined
  /** With `false`, entries' own blocks are not read, and all but raw ones have the type `unknown`. */
  readonly resolve?: boolean | undefined
}

/** Names are gathered in pages, so that the blocks of many entries can be read at once. */
const PAGE = 512

/** The entries of a directory in the stored order: by name if it is basic, by hash if it is sharded. */
export async function* ls(
  blocks: BlockReader,
  path: PathLike,
  options: LsOptions = {},
): AsyncGenerator<FileEntry, void> {
  const { offset = 0, limit = Number.POSITIVE_INFINITY, after, resolve = true, signal } = options
  checkCounts({ offset, limit })
  const { entry, node, label } = await locate(blocks, path, options)
  if (entry.type !== 'directory') throw wrongType(entry, label, 'directory')
  if (limit === 0) return

  function stepOf(link: PbLink): Step<FileEntry> {
    const item = linkedEntry(link)
    const { name, cid } = item
    if (!resolve || cid.code !== DAG_PB) return { item }
    return {
      cid,
      size: Math.min(link.tsize, 256 * 1024),
      expand: (bytes) => [{ item: entryOf(name, cid, bytes, decodeNode(cid, bytes)) }],
      explain: (error) => failedAt(`${label}/${name}`, error),
    }
  }

  async function* pages(): AsyncGenerator<PbLink[], void> {
    const steps = listingOf(blocks, entry.cid, node!).steps(
      (item) => ({ item }),
      after === undefined ? undefined : encodeName(after),
    )
    // A short page needs few shards, so it asks for few.
    const concurrency = options.concurrency ?? Math.min(64, Math.ceil((offset + limit) / 8))
    let page: PbLink[] = []
    let seen = 0
    for await (const batch of readPaced(blocks, steps, { concurrency, signal })) {
      for (const link of batch) {
        if (seen++ >= offset) page.push(link)
        if (seen === offset + limit) return yield page
        if (page.length < PAGE) continue
        yield page
        page = []
      }
    }
    yield page
  }

  for await (const page of pages()) {
    for await (const batch of readPaced(blocks, page.map(stepOf), options)) {
      for (const item of batch) {
        signal?.throwIfAborted()
        yield item
      }
    }
  }
}
