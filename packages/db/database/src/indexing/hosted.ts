import type { AccessController, Operation, SessionController } from '@hashloom/interface'
import type { LogCommit, LogView, StoredEntry, StoredLogOptions } from '@hashloom/log/stored'

/** An access controller as the index sees it. `hosted` of `hosting/` adds these members, and no other has them. */
export interface IndexedController extends AccessController, Pick<SessionController, 'secrecy' | 'joinHeads'> {
  /** Keeps the blocks of a private database apart. */
  readonly enterScope?: StoredLogOptions['scope']
  /** Takes the place of `record`. `operation` is undefined if the log could not read the payload. */
  applied?(entry: StoredEntry, commit: LogCommit, operation: Operation | undefined): Promise<void>
  /** The index has left an entry out. */
  leftOut?(entry: StoredEntry, commit: LogView): Promise<void>
}
