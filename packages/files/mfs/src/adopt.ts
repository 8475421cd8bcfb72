import { traverse } from '@hashloom/dag'
import { leafLength } from '@hashloom/importer'
import { type AbortOptions, hasCode, type Lease } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import { createPacer } from '@hashloom/tasks'
import { DAG_PB, decodeCid, decodeNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'

/**
 * Holds all that is stored under `root`, and fetches nothing. A collection that has finished marking would otherwise
 * take blocks that nothing kept then, though the next commit names them.
 */
export async function adoptStored(
  lease: Pick<Lease, 'adopt' | 'get'>,
  root: CID,
  options: AbortOptions,
): Promise<void> {
  async function visit(cid: CID, abort: AbortOptions): Promise<{ links: CID[] }> {
    if (cid.code !== DAG_PB) return { links: [] }
    let node: ReturnType<typeof decodeNode>
    try {
      node = decodeNode(cid, await lease.get(cid, abort))
    } catch (error) {
      // A read of that part will say what is wrong with it.
      if (hasCode(error, 'ERR_NOT_FOUND') || hasCode(error, 'ERR_CORRUPT')) return { links: [] }
      throw error
    }
    const cids = node.links.map(({ hash }) => decodeCid(hash))
    const absent = new Set((cids.length === 0 ? [] : await lease.adopt(cids, abort)).map(blockKey))
    // A part of a file that is no larger than its bytes in a leaf has no links, and need not be read.
    const isLeaf = (index: number): boolean =>
      node.links[index]!.tsize === leafLength(node.blockSizes[index] ?? Number.NaN)
    return {
      links: cids.filter((link, index) => link.code === DAG_PB && !isLeaf(index) && !absent.has(blockKey(link))),
    }
  }

  await lease.adopt([root], options)
  const pace = createPacer()
  for await (const _ of traverse([root], visit, { signal: options.signal })) await pace()
}
