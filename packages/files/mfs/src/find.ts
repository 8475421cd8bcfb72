import { listingOf } from '@hashloom/directory'
import { encodeName } from '@hashloom/filenames'
import type { AbortOptions, BlockReader } from '@hashloom/interface'
import { DAG_PB, decodeCid, decodeNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { type Names, notDirectory, notFound } from './errors.ts'

/** What is at a path under a stored root, or the error that says why nothing is. Only a failure to read is thrown. */
export async function findStored(
  blocks: BlockReader,
  root: CID,
  names: Names,
  options: AbortOptions,
): Promise<CID | Error> {
  let cid = root
  for (const [index, name] of names.entries()) {
    const node = cid.code === DAG_PB ? decodeNode(cid, await blocks.get(cid, options)) : undefined
    if (node?.type !== 'directory' && node?.type !== 'shard') return notDirectory(names.slice(0, index))
    const link = await listingOf(blocks, cid, node).get(encodeName(name), options)
    if (link === undefined) return notFound(names)
    cid = decodeCid(link.hash)
  }
  return cid
}
