import { localSession } from '@hashloom/blockstore/session'
import type { BlockSession, Repository } from '@hashloom/interface'
import { isScope, publicBlocks, scopedBlocks } from '@hashloom/scopes'
import type { CID } from 'multiformats/cid'

interface Fetching {
  readonly session?: ((root: CID) => BlockSession) | undefined
  readonly scopedSession?: ((root: CID, scope: string) => BlockSession) | undefined
}

/** How one database finds blocks. Whatever it links to, it never reads those of a private database other than itself. */
export async function sessionsOf(
  repository: Repository,
  address: string,
  { session, scopedSession }: Fetching,
): Promise<(root: CID) => BlockSession> {
  if (!(await isScope(repository.datastore, address))) return session ?? (() => localSession(publicBlocks(repository)))
  return (root) => scopedSession?.(root, address) ?? localSession(scopedBlocks(repository, address))
}
