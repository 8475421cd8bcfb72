import type { BlockReader, BlockSession } from '@hashloom/interface'

/** A session that reads only what `blocks` has, and so holds nothing. */
export function localSession(blocks: BlockReader): BlockSession {
  return { get: (cid, options) => blocks.get(cid, options), close() {} }
}
