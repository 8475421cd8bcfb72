import type { CatOptions } from '@hashloom/exporter'
import type { Content, Progress } from '@hashloom/importer'
import type { AbortOptions, BlockSession, Profile, Repository } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { Leaf } from './operation.ts'

export interface DriveTypeOptions {
  readonly repository: Repository
  /** Reads the blocks under `root`, from peers too, and stores what it fetches. By default only the repository is read. */
  readonly session?: ((root: CID) => BlockSession) | undefined
}

export interface DriveEntry extends Leaf {
  readonly path: string
  readonly name: string
  readonly type: 'file' | 'directory' | 'symlink'
  /** Whether `conflicts()` lists this path. */
  readonly conflict: boolean
}

/** A file or a symlink as one entry of the log wrote it. */
export interface LeafVersion extends Leaf {
  readonly type: 'file' | 'symlink'
  /** The entry, and the id of its writer. */
  readonly hash: string
  readonly author: string
}

export type DriveVersion = LeafVersion | { readonly type: 'directory'; readonly cid?: undefined }

export interface PathVersions {
  readonly path: string
  /** The one in the tree first. */
  readonly versions: readonly DriveVersion[]
}

/** What an entry did to a path. */
export type DriveChange = { readonly path: string; readonly hash: string; readonly author: string } & (
  | LeafVersion
  | { readonly type: 'directory' | 'removed'; readonly cid?: undefined }
)

export interface RemoveOptions extends AbortOptions {
  /** Removes a directory with all that it holds. */
  readonly recursive?: boolean | undefined
  /** The same, and a path that is absent is no error. */
  readonly force?: boolean | undefined
}

/** One step of a batch. Each sees what those before it did. */
export type DriveEdit =
  | { readonly op: 'write'; readonly path: string; readonly content: Content }
  | { readonly op: 'symlink'; readonly path: string; readonly target: string }
  | { readonly op: 'mkdir'; readonly path: string }
  | { readonly op: 'mv'; readonly from: string; readonly to: string }
  | ({ readonly op: 'rm'; readonly path: string } & Omit<RemoveOptions, 'signal'>)
  /**
   * A change that was made to an older copy of the drive, where the path held `from`; undefined is nothing. It replaces
   * only that content. The blocks of `to` must be stored, and held by a lease until the batch resolves.
   */
  | {
      readonly op: 'update'
      readonly path: string
      readonly from: Leaf | 'directory' | undefined
      readonly to: Leaf | 'directory' | undefined
    }

export interface WriteOptions extends AbortOptions {
  readonly onProgress?: ((progress: Progress) => void) | undefined
}

export interface FetchOptions extends AbortOptions {
  /** Also the versions that have been replaced or removed. */
  readonly history?: boolean | undefined
  /** Goes on to fetch what arrives later, until the drive is closed. What cannot be had is tried again. */
  readonly follow?: boolean | undefined
  /** With `follow`, hears of each failure. */
  readonly onError?: ((error: unknown) => void) | undefined
}

/** Writes land in call order. Each resolves to its entry's hash, or to undefined if there was nothing to change. */
export interface DriveApi {
  /** Makes or replaces a whole file, and makes its parents. */
  write(path: string, content: Content, options?: WriteOptions): Promise<string>
  symlink(path: string, target: string, options?: AbortOptions): Promise<string>
  /** Makes parents too. A directory that is there already is no error. */
  mkdir(path: string, options?: AbortOptions): Promise<string | undefined>
  mv(from: string, to: string, options?: AbortOptions): Promise<string | undefined>
  rm(path: string, options?: RemoveOptions): Promise<string | undefined>
  /** All of the edits in one commit, or none. Resolves to the hashes of its entries: one, unless it is very large. */
  batch(edits: Iterable<DriveEdit> | AsyncIterable<DriveEdit>, options?: WriteOptions): Promise<string[]>
  /** Ends a conflict in favour of one of its versions, by default the one in the tree. */
  resolve(path: string, version?: DriveVersion, options?: AbortOptions): Promise<string | undefined>

  /** The bytes of a file, or of a version that `conflicts` or `history` gave. Missing blocks are fetched. */
  read(
    file: string | { readonly cid?: CID | undefined },
    options?: Pick<CatOptions, 'offset' | 'length' | 'signal'>,
  ): AsyncGenerator<Uint8Array, void>
  /** The entries of a directory by name; or, with `recursive`, all below it, parents first. */
  ls(
    path?: string,
    options?: { readonly recursive?: boolean | undefined } & AbortOptions,
  ): AsyncGenerator<DriveEntry, void>
  stat(path: string, options?: AbortOptions): Promise<DriveEntry>
  /** The CID that `add -r --hidden` gives for the same tree under the drive's profile. */
  root(options?: AbortOptions): Promise<CID>
  conflicts(options?: AbortOptions): Promise<PathVersions[]>
  /** Every path with its current versions, parents first. It builds no tree and reads no block. */
  versions(options?: AbortOptions): AsyncGenerator<PathVersions, void>
  /** Each change to the file at `path`, newest first. */
  history(path: string, options?: AbortOptions): AsyncGenerator<DriveChange, void>
  /** Each change at or below `path` from this call on. `counts` is false if a revocation has taken it back. */
  watch(path?: string, options?: AbortOptions): AsyncGenerator<DriveChange & { readonly counts: boolean }, void>
  /** Fetches the content of every file and every conflict, so that this replica is whole. */
  fetch(options?: FetchOptions): Promise<void>
  /** What decides the CIDs of this drive. */
  readonly profile: Profile
}
