import { decodeName } from '@hashloom/filenames'
import type { Block } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { DAG_PB, decodeCid, decodePb, type PbLink, RAW } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'

export interface NamedLink {
  readonly cid: CID
  readonly name: string
  readonly tsize: number
}

/** The links of any block. Only those of dag-pb have a name and a size. */
export async function namedLinks(block: Block): Promise<NamedLink[]> {
  if (block.cid.code === RAW) return []
  if (block.cid.code === DAG_PB) return decodePb(block.bytes, block.cid).links.map(namedLink)
  const { linksOf } = await import('@hashloom/dag')
  return linksOf(block).map((cid) => ({ cid, name: '', tsize: 0 }))
}

export function namedLink({ hash, name, tsize }: PbLink): NamedLink {
  return { cid: decodeCid(hash), name: decodeName(name), tsize }
}

/** The block at a path, whatever its codec. */
export async function blockAt(node: HashloomNode, path: string, signal: AbortSignal): Promise<Block> {
  const { cid } = await node.dag.resolve(path, { signal })
  return { cid, bytes: await node.blocks.get(cid, { signal }) }
}
