import type { Leaf } from '@hashloom/drive'
import type { AbortOptions } from '@hashloom/interface'

/** What a file says of itself beside its content. */
export interface Attributes {
  /** The permission bits. */
  readonly mode?: number | undefined
  /** When it was last changed, in milliseconds since 1970. */
  readonly mtime?: number | undefined
}

/** A file, a directory or a symlink, as it was when it was looked at. */
export interface Item extends Attributes {
  /** The last part of its path. */
  readonly name: string
  /** Symlinks are never followed. */
  readonly type: 'file' | 'directory' | 'symlink'
  /** The version of a file or a symlink, with its CID and size. A directory has none. */
  readonly leaf?: Leaf | undefined
}

/** Gives the content of a write. It is called again if the write has to be repeated. */
export type OpenContent = () => string | Uint8Array | AsyncIterable<Uint8Array>

/** What `createVfs` takes. */
export interface VfsOptions {
  /** Stores modes and times in MFS, which changes CIDs. Drives always keep them, beside the content. */
  readonly metadata?: boolean | undefined
}

/** The view. A path starts with `/`, and has no empty name, `.` or `..`. */
export interface Vfs {
  /** Undefined if nothing is there. An item that has no time of its own gets one that changes with its content. */
  stat(path: string, options?: AbortOptions): Promise<Item | undefined>
  /** What a directory holds. `/ipfs` and `/ipns` list nothing. */
  list(path: string, options?: AbortOptions): AsyncGenerator<Item, void>
  /** The bytes of the version `item`, which was found at `path`, whatever is there now. Missing blocks are fetched. */
  read(
    path: string,
    item: Item,
    options?: { readonly offset?: number | undefined; readonly length?: number | undefined } & AbortOptions,
  ): AsyncIterable<Uint8Array>
  /** Notes that the user has read this version. */
  markRead(path: string, item: Item): void
  /** What a save should replace: in a drive the version that the user last read or wrote, or else `current`. */
  known(path: string, current: Item | undefined): Item | undefined
  /** Rejects with ERR_READ_ONLY unless `path` lies inside MFS or a drive. */
  checkWritable(path: string): Promise<void>
  /**
   * Makes or replaces a whole file. Content other than `replaces` stays: in a drive as a conflict, and in MFS under the
   * name `<name>.conflict-<end of its CID>`. Resolves to the new version, unless another has replaced it already.
   */
  write(
    path: string,
    content: OpenContent,
    options: { readonly replaces: Item | undefined } & Attributes & AbortOptions,
  ): Promise<Item | undefined>
  /** Makes a directory, in one that exists. */
  mkdir(path: string, options?: Pick<Attributes, 'mode'>): Promise<void>
  /** Makes a symlink, under a name that is free. */
  symlink(path: string, target: string): Promise<void>
  /** Changes the attributes that are given. */
  setAttributes(path: string, attributes: Attributes): Promise<void>
  /** Without `recursive`, a directory must be empty (ERR_NOT_EMPTY). With `only`, any other version of a file stays. */
  remove(
    path: string,
    options?: { readonly recursive?: boolean | undefined; readonly only?: Item | undefined },
  ): Promise<void>
  /**
   * Renames in one commit, and replaces what is at `to`: without `recursive`, no directory that holds anything. Between
   * MFS and a drive, or two drives, it rejects with ERR_OTHER_VOLUME.
   */
  move(from: string, to: string, options?: { readonly recursive?: boolean | undefined }): Promise<void>
  /** Closes the drives that it has opened. */
  close(): Promise<void>
}
