import type { BlockSession } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

import type { Shared } from '../context.ts'

type OpenSession = Shared['reader']

/** Knows the roots of the sessions that are open, so that this node's collector can spare what they are reading. */
export function trackSessions(open: OpenSession): { readonly session: OpenSession; reading(): CID[] } {
  const reads = new Set<{ readonly root: CID }>()
  // A stream that is dropped halfway never closes its session.
  const dropped = new FinalizationRegistry<{ readonly root: CID }>((read) => reads.delete(read))
  return {
    session(root, options) {
      const inner = open(root, options)
      const read = { root }
      const session: BlockSession = {
        get: (cid, abort) => inner.get(cid, abort),
        close() {
          reads.delete(read)
          dropped.unregister(read)
          inner.close()
        },
      }
      reads.add(read)
      dropped.register(session, read, read)
      return session
    },
    reading: () => Array.from(reads, ({ root }) => root),
  }
}
