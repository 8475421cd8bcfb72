import { ByteSet, linksOf, traverse } from '@hashloom/dag'
import { verifyBlock } from '@hashloom/hashes'
import { type AbortOptions, type HashloomError, hasCode, type Repository } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { storedPins } from './list.ts'
import { type FormatOptions, isFault } from './reach.ts'
import type { Pin } from './table.ts'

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
    async function visit(cid: CID, abort: AbortOptions): Promise<{ cid: CID; links: CID[]; error?: HashloomError }> {
      try {
        const block = { cid, bytes: await blocks.get(cid, abort) }
        await verifyBlock(block, options.hashers)
        return { cid, links: type === 'recursive' ? linksOf(block, options) : [] }
      } catch (error) {
        // ERR_INVALID is for a hash function that is unknown here.
        if (!isFault(error) && !hasCode(error, 'ERR_INVALID')) throw error
        return { cid, links: [], error: error as HashloomError }
      }
    }
    for await (const pin of storedPins(datastore, type, options)) {
      const faults = []
      for await (const { cid, error } of traverse([pin.cid], visit, { seen, signal: options.signal })) {
        if (error !== undefined) faults.push({ cid, error })
      }
      // Sound blocks are read once for all pins. A bad one has to be found again by each pin that shares it.
      if (faults.length > 0) seen = new ByteSet()
      yield { ...pin, faults }
    }
  }
}
