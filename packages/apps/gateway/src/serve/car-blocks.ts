import { ByteSet } from '@hashloom/byte-set'
import { type CodecOptions, linksOf, traverse } from '@hashloom/dag'
import { type AbortOptions, type Block, type BlockReader, HashloomError, LIMITS } from '@hashloom/interface'
import { readInOrder, type Step } from '@hashloom/read-ahead'
import { createPacer } from '@hashloom/tasks'
import { DAG_PB, decodeCid, decodeNode, RAW, type UnixFsNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'

export interface Selection extends AbortOptions, CodecOptions {
  readonly scope: 'block' | 'entity' | 'all'
  /** Of a file under `entity`, both included. A negative one counts from the end. */
  readonly from: number
  readonly to: number
  /** Whether a block is sent each time that it is linked. */
  readonly duplicates: boolean
}

type LinkFinder = (block: Block) => readonly CID[]

function unixFsOf({ cid, bytes }: Block): UnixFsNode | undefined {
  try {
    return cid.code === DAG_PB ? decodeNode(cid, bytes) : undefined
  } catch {
    return undefined
  }
}

/** A link to a child shard is named by its slot alone. */
function childShards(block: Block): CID[] {
  const { type, fanout = 0, links } = decodeNode(block.cid, block.bytes)
  const digits = (fanout - 1).toString(16).length
  return type === 'shard' ? links.filter(({ name }) => name.length === digits).map(({ hash }) => decodeCid(hash)) : []
}

class Walker {
  readonly #blocks: BlockReader
  readonly #selection: Selection
  readonly #walked = new ByteSet()

  constructor(blocks: BlockReader, selection: Selection) {
    this.#blocks = blocks
    this.#selection = selection
  }

  /** Depth first. Without duplicates, a shared subtree is entered once, so the cost follows what is sent. */
  async *under(roots: readonly CID[], links: LinkFinder): AsyncGenerator<Block, void> {
    const { duplicates, signal } = this.#selection
    if (duplicates) {
      const stepOf = (cid: CID): Step<Block> => ({
        cid,
        size: LIMITS.blockSize / 8,
        expand: (bytes) => [{ item: { cid, bytes } }, ...links({ cid, bytes }).map(stepOf)],
      })
      for await (const batch of readInOrder(this.#blocks, roots.map(stepOf), { signal })) yield* batch
      return
    }
    const visit = async (cid: CID, options: AbortOptions): Promise<Block & { links: readonly CID[] }> => {
      const bytes = await this.#blocks.get(cid, options)
      return { cid, bytes, links: links({ cid, bytes }) }
    }
    yield* traverse(roots, visit, { seen: this.#walked, readAhead: 8, signal })
  }

  /** The blocks under a file's node that hold its bytes from `start` up to `end`. At most two a level lie across an edge. */
  async *covering(root: UnixFsNode, start: number, end: number): AsyncGenerator<Block, void> {
    type Part = { readonly whole: CID[] } | { readonly cid: CID; readonly offset: number; readonly size: number }
    const partsOf = ({ data, links, blockSizes }: UnixFsNode, offset: number, size: number): Part[] => {
      const parts: Part[] = []
      let position = offset + (data?.length ?? 0)
      for (const [i, link] of links.entries()) {
        const from = position
        position += blockSizes[i] ?? 0
        if (position > offset + size)
          throw new HashloomError('ERR_CORRUPT', 'a part of the file is larger than its parent')
        if (from >= end || position <= start) continue
        const cid = decodeCid(link.hash)
        const last = parts.at(-1)
        if (from < start || position > end) parts.push({ cid, offset: from, size: position - from })
        else if (last !== undefined && 'whole' in last) last.whole.push(cid)
        else parts.push({ whole: [cid] })
      }
      return parts.reverse()
    }
    const stack = start < end ? partsOf(root, 0, Number.POSITIVE_INFINITY) : []
    for (let part = stack.pop(); part !== undefined; part = stack.pop()) {
      if ('whole' in part) yield* this.under(part.whole, linksOf)
      else {
        const bytes = await this.#blocks.get(part.cid, { signal: this.#selection.signal })
        yield { cid: part.cid, bytes }
        stack.push(...partsOf(decodeNode(part.cid, bytes), part.offset, part.size))
      }
    }
  }
}

/** The length of the file whose root is `block`, or undefined if it is no file. */
export function fileSize(block: Block): number | undefined {
  if (block.cid.code === RAW) return block.bytes.length
  const node = unixFsOf(block)
  if (node?.type !== 'file' && node?.type !== 'raw') return undefined
  return node.blockSizes.reduce((sum, part) => sum + part, node.data?.length ?? 0)
}

function below(blocks: BlockReader, block: Block, selection: Selection): AsyncIterable<Block> | Block[] {
  const { scope, from, to, codecs } = selection
  const walker = new Walker(blocks, selection)
  const links: LinkFinder = (parent) => linksOf(parent, { codecs })
  if (scope === 'all') return walker.under(links(block), links)
  const node = scope === 'entity' ? unixFsOf(block) : undefined
  if (node?.type === 'shard') return walker.under(childShards(block), childShards)
  const size = node && fileSize(block)
  if (node === undefined || size === undefined) return []
  return walker.covering(node, from < 0 ? Math.max(0, size + from) : from, (to < 0 ? size + to : to) + 1)
}

/** The blocks of a CAR: `path`, which proves the way, then `last` and what the selection takes of the DAG under it. */
export async function* selectedBlocks(
  blocks: BlockReader,
  path: readonly Block[],
  last: Block | undefined,
  selection: Selection,
): AsyncGenerator<Block, void> {
  const sent = new ByteSet()
  const pace = createPacer()
  for (const source of last === undefined ? [path] : [path, [last], below(blocks, last, selection)]) {
    for await (const block of source) {
      await pace()
      // A block in an identity CID has been sent with its link.
      if (block.cid.multihash.code !== 0 && (selection.duplicates || sent.add(block.cid.multihash.bytes))) yield block
    }
  }
}
