import { ByteSet } from '@hashloom/byte-set'
import { linksOf, traverse, type Visited } from '@hashloom/dag'
import { verifyBlock } from '@hashloom/hashes'
import { type AbortOptions, type Block, type HashloomError, hasCode, type Repository } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { storedPins } from './list.ts'
import type { FormatOptions } from './reach.ts'
import type { Pin } from './table.ts'

/** ERR_INVALID is for a hash function that is unknown here. */
const FAULTS = ['ERR_NOT_FOUND', 'ERR_CORRUPT', 'ERR_LIMIT', 'ERR_UNKNOWN_CODEC', 'ERR_INVALID']

/** A pin, and what reading all of its blocks has found. */
export interface PinStatus extends Pin {
  /** Its blocks that are missing, damaged or unreadable. Empty if the pin is sound. */
  readonly faults: readonly { readonly cid: CID; readonly error: HashloomError }[]
}

export async function* verifyPins(
  { datastore, blocks }: Repository,
  options: FormatOptions & AbortOptions,
): AsyncGenerator<PinStatus, void> {
  let seen = new ByteSet()
  for (const type of ['recursive', 'direct'] as const) {
    for await (const pin of storedPins(datastore, type, options)) {
      const faults: { cid: CID; error: HashloomError }[] = []
      function failed(cid: CID, error: unknown): CID[] {
        if (!FAULTS.some((code) => hasCode(error, code))) throw error
        faults.push({ cid, error: error as HashloomError })
        return []
      }
      function follow(block: Block): CID[] {
        try {
          return type === 'recursive' ? linksOf(block, options) : []
        } catch (error) {
          return failed(block.cid, error)
        }
      }
      async function visit(cid: CID, abort: AbortOptions): Promise<Visited> {
        try {
          const block = { cid, bytes: await blocks.get(cid, abort) }
          await verifyBlock(block, options.hashers)
          return { bytes: block.bytes, links: () => follow(block) }
        } catch (error) {
          return { links: () => failed(cid, error) }
        }
      }
      for await (const _ of traverse([pin.cid], visit, { seen, signal: options.signal }));
      // Sound blocks are read once for all pins. A bad one has to be found again by each pin that shares it.
      if (faults.length > 0) seen = new ByteSet()
      yield { ...pin, faults }
    }
  }
}
