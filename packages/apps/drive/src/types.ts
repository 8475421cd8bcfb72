import type { CatOptions } from '@hashloom/exporter'
import type { Content, Progress } from '@hashloom/importer'
import type { AbortOptions, BlockSession, Profile, Repository } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Leaf, Metadata, Origin } from './operation.ts'

/** Where the drives of `driveType` keep and find content. */
export interface DriveTypeOptions {
  /** The repository of the databases. File contents go into its blocks. */
  readonly repository: Repository
  /** Reads the blocks under `root`, from peers too, and stores what it fetches. By default only the repository is read. */
  readonly session?: ((root: CID) => BlockSession) | undefined
  /** The same for the private drive whose address is `scope`: it asks only members, and stores in that scope. */
  readonly scopedSession?: ((root: CID, scope: string) => BlockSession) | undefined
}

/** A file, directory or symlink, as `ls` and `stat` give it. A directory's `size` is 0. */
export interface DriveEntry extends Leaf, Metadata {
  /** From the top of the drive, such as `/docs/plan.txt`. */
  readonly path: string
  /** The last part of the path. */
  readonly name: string
  /** If a file and a directory are in conflict over the path, it is a directory. */
  readonly type: 'file' | 'directory' | 'symlink'
  /** Whether `conflicts()` lists this path. */
  readonly conflict: boolean
}

/** A file or a symlink as one entry of the log wrote it. */
export interface LeafVersion extends Leaf, Metadata {
  /** A symlink also has a `target`. */
  readonly type: 'file' | 'symlink'
  /** The hash of that entry. */
  readonly hash: string
  /** The id of the entry's writer. */
  readonly author: string
}

/** One of the things that a path holds now. `read` and `resolve` take it. */
export type DriveVersion = LeafVersion | ({ readonly type: 'directory'; readonly cid?: undefined } & Metadata)

/** What a path holds now. More than one version is a conflict. */
export interface PathVersions {
  /** From the top of the drive, such as `/docs/plan.txt`. */
  readonly path: string
  /** The one in the tree first. */
  readonly versions: readonly DriveVersion[]
}

/** What an entry did to a path. */
export type DriveChange = { readonly path: string; readonly hash: string; readonly author: string } & Origin &
  Metadata &
  (LeafVersion | { readonly type: 'directory' | 'removed'; readonly cid?: undefined })

/** How much `rm` may remove. */
export interface RemoveOptions extends AbortOptions {
  /** Removes a directory with all that it holds. */
  readonly recursive?: boolean | undefined
  /** The same, and a path that is absent is no error. */
  readonly force?: boolean | undefined
}

/** One step of a batch. Each sees what those before it did. */
export type DriveEdit =
  /** With `from`, what the writer knows to be there or null for nothing, any other content stays, as a conflict. */
  | ({
      readonly op: 'write'
      readonly path: string
      readonly content: Content
      readonly from?: Leaf | null | undefined
    } & Metadata)
  | { readonly op: 'symlink'; readonly path: string; readonly target: string }
  | ({ readonly op: 'mkdir'; readonly path: string } & Pick<Metadata, 'mode'>)
  | { readonly op: 'mv'; readonly from: string; readonly to: string }
  | ({ readonly op: 'rm'; readonly path: string } & Omit<RemoveOptions, 'signal'>)
  /**
   * A change that was made to an older copy of the drive, where the path held `from`; undefined is nothing. It replaces
   * only that content. The blocks of `to` must be stored, and held by a lease until the batch resolves. If `to`
   * is `from`, it changes those of the mode and the time that are given, where the path still holds that content.
   */
  | ({
      readonly op: 'update'
      readonly path: string
      readonly from: Leaf | 'directory' | undefined
      readonly to: Leaf | 'directory' | undefined
    } & Metadata)

/** What `write` and `batch` take. */
export interface WriteOptions extends AbortOptions {
  /** Called as each file's content is read, with its path in the drive. */
  readonly onProgress?: ((progress: Progress) => void) | undefined
}

/** A point in the past of a file or a directory. Give one of these. */
export interface Moment {
  /** Before the last so many entries that changed it: 1 is the version before the current one. */
  readonly back?: number | undefined
  /** As it was then, by its writers' clocks. */
  readonly before?: Date | undefined
  /** Just after the entry with this hash, as `history` gives it. */
  readonly version?: string | undefined
}

/** A path that two moments give different contents. */
export interface DriveDifference {
  /** From the top of the drive, such as `/docs/plan.txt`. */
  readonly path: string
  /** What made it as it was at the first moment. Undefined if it was not there. */
  readonly from: DriveChange | undefined
  /** Likewise at the second. */
  readonly to: DriveChange | undefined
}

/** Which old versions `prune` lets go of. With both, a version has to meet both. */
export interface PruneOptions extends AbortOptions {
  /** Of each path, so many of the newest versions that were replaced or removed stay. */
  readonly keep?: number | undefined
  /** Only those that were replaced or removed over so many milliseconds ago. */
  readonly olderThan?: number | undefined
}

/** How much `fetch` brings, and for how long. */
export interface FetchOptions extends AbortOptions {
  /** Also the versions that have been replaced or removed. */
  readonly history?: boolean | undefined
  /** Goes on to fetch what arrives later, until the drive is closed. What cannot be had is tried again. */
  readonly follow?: boolean | undefined
  /** With `follow`, hears of each failure. */
  readonly onError?: ((error: unknown) => void) | undefined
}

/** The methods of a drive. Writes land in call order. Each resolves to its entry's hash, or to undefined if there was nothing to change. */
export interface DriveApi {
  /** Makes or replaces a whole file, and makes its parents. */
  write(path: string, content: Content, options?: WriteOptions & Metadata): Promise<string>
  /** Makes or replaces a symlink, and makes its parents. The target is kept as it is given, and never followed. */
  symlink(path: string, target: string, options?: AbortOptions): Promise<string>
  /** Makes parents too. A directory that is there already is no error. */
  mkdir(path: string, options?: AbortOptions): Promise<string | undefined>
  /** Moves a file or a directory, into `to` if that is a directory. A file replaces one that is there. */
  mv(from: string, to: string, options?: AbortOptions): Promise<string | undefined>
  /** Removes a file, a symlink or an empty directory. Its versions stay in `history`. */
  rm(path: string, options?: RemoveOptions): Promise<string | undefined>
  /** All of the edits in one commit, or none. Resolves to the hashes of its entries: one, unless it is very large. */
  batch(edits: Iterable<DriveEdit> | AsyncIterable<DriveEdit>, options?: WriteOptions): Promise<string[]>
  /** Ends a conflict in favour of one of its versions, by default the one in the tree. */
  resolve(path: string, version?: DriveVersion, options?: AbortOptions): Promise<string | undefined>
  /**
   * Makes a file or a directory as it was, by a new change. What has come into a directory since is removed. It rejects
   * with ERR_NOT_FOUND, and changes nothing, unless all the content can be had.
   */
  restore(path: string, moment: Moment, options?: AbortOptions): Promise<DriveDifference[]>
  /**
   * Has this repository no longer keep the content of old versions, so that a collection frees it. Current ones and
   * those in conflict always stay, and so do the entries. Resolves to the roots that it has let go of.
   */
  prune(options: PruneOptions): Promise<CID[]>

  /** The bytes of a file, or of a version that `conflicts` or `history` gave. Missing blocks are fetched. */
  read(
    file: string | ({ readonly cid?: CID | undefined } & Pick<Leaf, 'encrypted'>),
    options?: Pick<CatOptions, 'offset' | 'length' | 'signal'>,
  ): AsyncGenerator<Uint8Array, void>
  /** The entries of a directory by name; or, with `recursive`, all below it, parents first. */
  ls(
    path?: string,
    options?: { readonly recursive?: boolean | undefined } & AbortOptions,
  ): AsyncGenerator<DriveEntry, void>
  /** Describes one path, or rejects with ERR_NOT_FOUND. It fetches no content. */
  stat(path: string, options?: AbortOptions): Promise<DriveEntry>
  /**
   * The CID that `add -r --hidden` gives for the same tree under the drive's profile. That of a private drive is for
   * members to compare: no block of it is stored, and nobody can fetch it.
   */
  root(options?: AbortOptions): Promise<CID>
  /** The paths to which writers who had not seen each other's changes gave different contents. */
  conflicts(options?: AbortOptions): Promise<PathVersions[]>
  /** Every path with its current versions, parents first. With `path`, that one alone. It builds no tree and reads no block. */
  versions(options?: { readonly path?: string | undefined } & AbortOptions): AsyncGenerator<PathVersions, void>
  /**
   * Each change to the file at `path`, newest first. With `directory`, each time that a directory was made or removed
   * there. With `recursive`, each change at or below `path`, which reads every entry of the drive.
   */
  history(
    path: string,
    options?: { readonly directory?: boolean | undefined; readonly recursive?: boolean | undefined } & AbortOptions,
  ): AsyncGenerator<DriveChange, void>
  /** What differs at or below `path` between two moments, by path. `null` is the empty drive, and `undefined` is now. */
  diff(path: string, from: Moment | null, to?: Moment, options?: AbortOptions): Promise<DriveDifference[]>
  /** Each change at or below `path` from this call on. `counts` is false if a revocation has taken it back. */
  watch(path?: string, options?: AbortOptions): AsyncGenerator<DriveChange & { readonly counts: boolean }, void>
  /** Fetches the content of every file and every conflict, so that this replica is whole. */
  fetch(options?: FetchOptions): Promise<void>
  /** What decides the CIDs of this drive. */
  readonly profile: Profile
}
