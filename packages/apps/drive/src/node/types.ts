import type { AbortOptions, DatabaseEntry, HashloomError, Replica, Repository } from '@hashloom/interface'
import type { DriveApi } from '../types.ts'

/** One thing that a push or a pull did, or that `folderStatus` found waiting. */
export interface FolderEvent {
  /** A push goes from the folder to the drive, and a pull the other way. */
  readonly direction: 'push' | 'pull'
  /** What happened to the path. After `failed` it is as it was, on both sides. */
  readonly kind: 'added' | 'changed' | 'removed' | 'conflict' | 'failed'
  /** Relative to the folder. A directory's ends in a slash. */
  readonly path: string
  /** Of a conflict: the copy that holds the other version. */
  readonly copy?: string
  /** Of a failure: why this path was left as it is. */
  readonly error?: HashloomError
}

/** How a folder is synced. It remembers what it is given, so these hold until they are given otherwise. */
export interface FolderSettings {
  /** Carries the permissions of files and directories, and the modification times of files. */
  readonly metadata?: boolean | undefined
  /** Obeys `.gitignore` files as well as `.hashloomignore`. */
  readonly gitignore?: boolean | undefined
  /** Syncs only these directories, which are relative to the folder. An empty list is all. */
  readonly only?: readonly string[] | undefined
}

/** What a push, a pull, a status and a mirror all take. */
export interface FolderOptions extends FolderSettings, AbortOptions {
  /** The drive's repository, which remembers what the folder held. */
  readonly repository: Repository
  /** Paths that are neither pushed nor pulled, with all below them. They are relative to the folder. */
  readonly exclude?: ((path: string) => boolean) | undefined
  /** Forgets what the folder held, as if it were new. Then nothing is removed on either side. */
  readonly reset?: boolean | undefined
  /** Takes a folder that was emptied or replaced as it is, so a push removes all that it held from the drive. */
  readonly allowEmpty?: boolean | undefined
  /**
   * Tells whether the drive was opened with a key, and encrypts nothing. The folder remembers `true`, and then refuses `false`: a drive that was
   * dropped no longer knows that it had a key, and would be filled again in the clear.
   */
  readonly hasKey?: boolean | undefined
  /** Hears of each path that was changed, is in conflict or failed. */
  readonly onEvent?: ((event: FolderEvent) => void) | undefined
  /** Hears how many of the changes of a push or a pull have been dealt with. */
  readonly onProgress?:
    | ((progress: { readonly direction: 'push' | 'pull'; readonly done: number; readonly total: number }) => void)
    | undefined
  /** Hears of each `.git` and `node_modules` that a folder's first scan is about to take in. */
  readonly onBulky?: ((path: string) => void) | undefined
  /** Hears how many files the folder had exchanged with the drive that the drive now lacks. They stay in the folder. */
  readonly onBehind?: ((files: number) => void) | undefined
}

/** What a folder needs of a drive. The result of `node.drive` has it all. */
export type FolderDrive = DriveApi & {
  readonly address: string
  /** Tells quickly whether the drive still has an entry. Without it, only the drive's history is asked. */
  readonly log?: Pick<Replica, 'has'>
  /** Tells a pull that it has no peer, so that it does not wait for each missing file in turn. */
  status?(): Promise<{ readonly peers: readonly string[] }>
  /** Tells an entry that a revocation took back from one that is missing. Without it, such a file stays. */
  entry?(hash: string, options?: AbortOptions): Promise<DatabaseEntry | undefined>
  /** In a drive that can be compacted: whether an entry that a seal has dropped counted. */
  dropped?(hash: string, options?: AbortOptions): Promise<{ readonly counted: boolean } | undefined>
  /** In the same: how many entries have been dropped. */
  compaction?(options?: AbortOptions): Promise<{ readonly dropped: number }>
}
