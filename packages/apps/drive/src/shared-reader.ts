import type { BlockSession } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

export type OpenReader = (root: CID) => BlockSession

/** A session holds what it has fetched from collection, so none lasts for ever. */
const MOST_READS = 1024

/**
 * Has reads that overlap share one session. The second file is then asked of the peer that gave the first, with no
 * search, and small blocks are stored together.
 */
export function sharing(open: OpenReader): OpenReader {
  let latest: { readonly session: BlockSession; users: number; reads: number } | undefined
  return (root) => {
    if (!latest?.users || latest.reads === MOST_READS) latest = { session: open(root), users: 0, reads: 0 }
    const shared = latest
    shared.users++
    shared.reads++
    let closed = false
    return {
      get: (cid, options) => shared.session.get(cid, options),
      close() {
        if (!closed && --shared.users === 0) shared.session.close()
        closed = true
      },
    }
  }
}
