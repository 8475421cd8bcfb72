import type { ByteSet } from '@hashloom/byte-set'
import { type CodecOptions, linksOf, traverse, type Visited } from '@hashloom/dag'
import { verifyBlock } from '@hashloom/hashes'
import {
  type AbortOptions,
  type Block,
  type BlockReader,
  type Hasher,
  HashloomError,
  hasCode,
} from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

export const RAW = 0x55

export interface FormatOptions extends CodecOptions {
  /** Hash functions beyond the built-in ones. */
  readonly hashers?: readonly Hasher[] | undefined
}

export interface Reached {
  readonly cid: CID
  /** Its links to raw blocks, which lead no further and so are not read. */
  readonly leaves: readonly CID[]
  /** Why its links are not known: ERR_NOT_FOUND, ERR_CORRUPT or ERR_UNKNOWN_CODEC. */
  readonly fault: HashloomError | undefined
}

function isFault(error: unknown): error is HashloomError {
  return ['ERR_NOT_FOUND', 'ERR_CORRUPT', 'ERR_UNKNOWN_CODEC'].some((code) => hasCode(error, code))
}

/** All that `roots` lead to, as far as it is stored. A block that cannot be followed is reported, and passed. */
export async function* reach(
  blocks: BlockReader,
  roots: readonly CID[],
  options: FormatOptions & AbortOptions & { readonly seen: ByteSet },
): AsyncGenerator<Reached, void> {
  let leaves: CID[] = []
  let fault: HashloomError | undefined

  function failed(error: unknown): CID[] {
    if (!isFault(error)) throw error
    fault = error
    return []
  }

  function follow(block: Block): CID[] | Promise<CID[]> {
    try {
      const links = linksOf(block, options)
      leaves = links.filter(({ code }) => code === RAW)
      return links.filter(({ code }) => code !== RAW)
    } catch (error) {
      if (!hasCode(error, 'ERR_CORRUPT') && !hasCode(error, 'ERR_LIMIT')) return failed(error)
      // Anyone can link to sound bytes under the wrong codec. Those have no links, and must not stop collection.
      return verifyBlock(block, options.hashers).then(() => [], failed)
    }
  }

  async function visit(cid: CID, abort: AbortOptions): Promise<Visited & { cid: CID }> {
    if (cid.code === RAW) return { cid, links: [] }
    try {
      const bytes = await blocks.get(cid, abort)
      return { cid, bytes, links: () => follow({ cid, bytes }) }
    } catch (error) {
      return { cid, links: () => failed(error) }
    }
  }

  for await (const { cid } of traverse(roots, visit, options)) {
    const reached = { cid, leaves, fault }
    leaves = []
    fault = undefined
    yield reached
  }
}

/** `error` with what was being done put before its message. */
export function during(action: string, error: unknown, advice = ''): unknown {
  return isFault(error)
    ? new HashloomError(error.code, `${action}: ${error.message}${advice}`, { cause: error })
    : error
}
