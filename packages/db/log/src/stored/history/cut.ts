import type { Base, BlockReader, Cut } from '@hashloom/interface'
import { unpack } from '../storage/records.ts'
import type { OpenCut } from '../views.ts'
import { checkedBlock } from './entries.ts'

/** The block by which a log remembers its cut. It is kept as the entries are, so a rebuild can do without every row. */
export type CutRecord = [cut: Cut, note: unknown]

export type OpenBase = (base: unknown, blocks: BlockReader) => Base | Promise<Base>

export async function readCut(blocks: BlockReader, id: string, openBase: OpenBase): Promise<OpenCut> {
  const [cut, note] = unpack<CutRecord>(await checkedBlock(blocks, id))
  return { id, cut, note, base: await openBase(cut.base, blocks) }
}
