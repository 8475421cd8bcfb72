import { type ByteSet, type CodecOptions, linksOf, traverse } from '@hashloom/dag'
import { verifyBlock } from '@hashloom/hashes'
import { type AbortOptions, type BlockReader, type Hasher, HashloomError, hasCode } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

export const RAW = 0x55

export interface FormatOptions extends CodecOptions {
  /** Hash functions beyond the built-in ones. */
  readonly hashers?: readonly Hasher[] | undefined
}

export interface Reached {
  readonly cid: CID
  readonly links: readonly CID[]
  /** Its links to raw blocks, which lead no further and so are not read. */
  readonly leaves: readonly CID[]
  /** Why its links are not known: ERR_NOT_FOUND, ERR_CORRUPT or ERR_UNKNOWN_CODEC. */
  readonly fault?: HashloomError
}

export function isFault(error: unknown): error is HashloomError {
  return ['ERR_NOT_FOUND', 'ERR_CORRUPT', 'ERR_UNKNOWN_CODEC'].some((code) => hasCode(error, code))
}

/** All that `roots` lead to, as far as it is stored. A block that cannot be followed is reported, and passed. */
export function reach(
  blocks: BlockReader,
  roots: readonly CID[],
  options: FormatOptions & AbortOptions & { readonly seen: ByteSet },
): AsyncGenerator<Reached, void> {
  async function visit(cid: CID, abort: AbortOptions): Promise<Reached> {
    const links: CID[] = []
    const leaves: CID[] = []
    if (cid.code === RAW) return { cid, links, leaves }
    try {
      const block = { cid, bytes: await blocks.get(cid, abort) }
      try {
        for (const link of linksOf(block, options)) (link.code === RAW ? leaves : links).push(link)
      } catch (error) {
        if (!hasCode(error, 'ERR_CORRUPT')) throw error
        // Anyone can link to sound bytes under the wrong codec. Those have no links, and must not stop collection.
        await verifyBlock(block, options.hashers)
      }
      return { cid, links, leaves }
    } catch (error) {
      if (!isFault(error)) throw error
      return { cid, links, leaves, fault: error }
    }
  }
  return traverse(roots, visit, options)
}

/** `error` with what was being done put before its message. */
export function during(action: string, error: unknown, advice = ''): unknown {
  return isFault(error)
    ? new HashloomError(error.code, `${action}: ${error.message}${advice}`, { cause: error })
    : error
}
