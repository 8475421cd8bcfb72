/**
 * A block session for code that expects one where there is no network. It loads none of the stores.
 *
 * @module
 */

import type { BlockReader, BlockSession } from '@hashloom/interface'

/** A session that reads only what `blocks` has. It fetches nothing, so closing it does nothing. */
export function localSession(blocks: BlockReader): BlockSession {
  return { get: (cid, options) => blocks.get(cid, options), close() {} }
}
