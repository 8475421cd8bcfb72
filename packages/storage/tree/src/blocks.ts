// What can be done with the blocks of a tree without its key.
import { traverse } from '@hashloom/dag'
import type { AbortOptions, Block, BlockReader } from '@hashloom/interface'
import { equals } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import { decodeNode, saltOf, shownBy } from './format.ts'
import { checkedNode, envelopeOf } from './nodes.ts'

/** After the head of the map: the key `of`, which sorts first, and the head of eight bytes. */
const BEFORE_MARK = Uint8Array.of(0x62, 0x6f, 0x66, 0x48)

/** Each block of a tree, with what the values in it link to. Those links are not followed. It needs no key. */
export async function* walkTree(
  blocks: BlockReader,
  root: CID,
  { signal, readAhead = 64 }: AbortOptions & { readonly readAhead?: number | undefined } = {},
): AsyncGenerator<Block & { readonly links: readonly CID[] }> {
  async function visit(cid: CID, options: AbortOptions) {
    const bytes = await checkedNode(blocks, cid, options)
    const { nodes, links } = envelopeOf(cid, bytes) ?? shownBy(decodeNode(cid, bytes))
    return { cid, bytes, links: nodes, linked: links }
  }
  for await (const { cid, bytes, linked } of traverse([root], visit, { signal, readAhead })) {
    yield { cid, bytes, links: linked }
  }
}

/** Whether a block is a node of some tree with this salt, encrypted or not, going by its first bytes. */
export function isNodeOf(bytes: Uint8Array, salt: string): boolean {
  return equals(bytes.subarray(1, 5), BEFORE_MARK) && equals(bytes.subarray(5, 13), saltOf(salt).mark)
}
