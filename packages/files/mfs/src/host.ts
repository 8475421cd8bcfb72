import type { AbortOptions, BlockReader, Lease } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Editor } from './editor.ts'
import type { Names } from './errors.ts'
import type { Blocks } from './folders.ts'

/** One call's change to the tree. If another writer commits first, it is run again on the new tree. */
export type Edit<T = void> = (editor: Editor) => Promise<T>

/** Blocks whose writes are safe from collection. With `adopt`, so are stored ones that an edit is about to link to. */
export type Holder = Blocks & Partial<Pick<Lease, 'adopt'>>

/** Reads the blocks under one root, until it is closed. */
export type Session = BlockReader & { close?(): void }

/** What the calls of `Files` need of a file system, a transaction or a plain tree. */
export interface Host {
  /** `frees` says that the edit only removes. */
  change<T>(edit: Edit<T>, options: AbortOptions, frees?: boolean): Promise<T>
  /** Finds a path and runs `look` on it, again if the tree was replaced and collected meanwhile. */
  look<T>(names: Names, options: AbortOptions, look: (cid: CID) => Promise<T>): Promise<T>
  /** What `work` writes or adopts is safe from collection until the changes that it makes are committed. */
  holding<T>(work: (blocks: Holder) => Promise<T>): Promise<T>
  /** Hears of content that is about to be read piece by piece. */
  onStream?(content: object, names: Names): void
  /** Reads the blocks under `root`, from peers if need be. */
  session(root: CID): Session
}

export async function withSession<T>(
  host: Pick<Host, 'session'>,
  root: CID,
  work: (blocks: BlockReader) => Promise<T>,
): Promise<T> {
  const session = host.session(root)
  try {
    return await work(session)
  } finally {
    session.close?.()
  }
}
