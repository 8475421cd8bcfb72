import type { FileEntry, LsOptions, RangeOptions } from '@hashloom/exporter'
import type { Content, MetadataOptions } from '@hashloom/importer'
import type { AbortOptions } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { CidOptions } from './profiles.ts'

/** Options of `Files.mkdir`. A mode or an mtime goes on the last directory only. */
export interface MkdirOptions extends CidOptions, MetadataOptions, AbortOptions {
  /** Makes the directories above it too, and accepts one that is already there. */
  readonly parents?: boolean | undefined
}

/** A file keeps its mode and mtime, unless they are given here. */
export interface WriteOptions extends CidOptions, MetadataOptions, AbortOptions {
  /** Makes the file if it is not there. */
  readonly create?: boolean | undefined
  /** With `create`, makes the directories above the file too. */
  readonly parents?: boolean | undefined
  /** Empties the file first. */
  readonly truncate?: boolean | undefined
  /** Where to start. A gap after the end of the file is filled with zeros. */
  readonly offset?: number | undefined
  /** Starts at the end of the file, wherever that is when the write takes effect. */
  readonly append?: boolean | undefined
  /** The most bytes to take from the content. */
  readonly length?: number | undefined
  /** Stores the file's chunks with no dag-pb around them. The default follows the CID version. */
  readonly rawLeaves?: boolean | undefined
}

/** Options of `Files.cp`. */
export interface CopyOptions extends AbortOptions {
  /** Makes the directories above the destination. */
  readonly parents?: boolean | undefined
  /** Replaces a file, though never a directory. */
  readonly force?: boolean | undefined
}

/** Options of `Files.rm`. */
export interface RemoveOptions extends AbortOptions {
  /** Needed for a directory, even an empty one. */
  readonly recursive?: boolean | undefined
  /** As `recursive`, and a path that is not there is no error. */
  readonly force?: boolean | undefined
}

/** Options of `Files.open`. With `append`, each write goes to the end of the file. */
export interface OpenOptions extends Pick<WriteOptions, 'create' | 'parents' | 'truncate' | 'append' | 'signal'> {
  /** Makes `write` and `truncate` fail with ERR_DENIED. */
  readonly readOnly?: boolean | undefined
}

/** A position in the file at a path. Calls run in order, and each write is committed when it resolves. */
export interface FileHandle {
  /** What it was opened with, cleaned. The handle stays with this path if the file is moved. */
  readonly path: string
  /** As of the calls that have finished. */
  readonly position: number
  /** The next `length` bytes, or all the rest; fewer only at the end of the file. */
  read(length?: number, options?: AbortOptions): Promise<Uint8Array>
  /** Resolves to the number of bytes written. */
  write(content: Content, options?: AbortOptions): Promise<number>
  /** Resolves to the new position, which may be past the end. */
  seek(
    offset: number,
    options?: { readonly from?: 'start' | 'current' | 'end' | undefined } & AbortOptions,
  ): Promise<number>
  /** Leaves the position where it is. */
  truncate(size?: number, options?: AbortOptions): Promise<void>
  /** Describes the file as it is now. */
  stat(options?: AbortOptions): Promise<FileEntry>
  /** Waits for the calls that were made. */
  close(): Promise<void>
}

/**
 * The calls that edit and read a tree by path. Paths start with `/`. Symlinks are never followed. A call that fails
 * changes nothing.
 */
export interface Files {
  /** Makes a directory. Throws ERR_EXISTS if the name is taken, unless `parents` is set and it is a directory. */
  mkdir(path: string, options?: MkdirOptions): Promise<void>
  /**
   * Writes over the bytes of a file, from its start by default. Those past the content stay, unless `truncate` is set.
   */
  write(path: string, content: Content, options?: WriteOptions): Promise<void>
  /** The bytes of a file, or of a range of it. An offset past the end is an error. */
  read(path: string, options?: RangeOptions): AsyncGenerator<Uint8Array, void>
  /** Cuts a file, or extends it with zeros. */
  truncate(path: string, size?: number, options?: AbortOptions): Promise<void>
  /**
   * `from` may also be a CID or `/ipfs/<cid>/…`, of which only the root block has to be at hand. A `to` that ends in
   * `/` means into that directory.
   */
  cp(from: string | CID, to: string, options?: CopyOptions): Promise<void>
  /** Replaces a file at `to`, and moves into a directory there. */
  mv(from: string, to: string, options?: AbortOptions): Promise<void>
  /** Removes a file or a symlink, or with `recursive` a directory. Its blocks stay until a collection. */
  rm(path: string, options?: RemoveOptions): Promise<void>
  /** The entries of a directory in the stored order, or a file itself. */
  ls(path?: string, options?: LsOptions): AsyncGenerator<FileEntry, void>
  /** Describes what is at a path, which may also be `/ipfs/<cid>/…`. */
  stat(path: string, options?: AbortOptions): Promise<FileEntry>
  /** Sets the permissions of a file or a directory. 0 removes them. */
  chmod(path: string, mode: number, options?: AbortOptions): Promise<void>
  /** Sets the mtime, by default to now. */
  touch(path: string, options?: Pick<MetadataOptions, 'mtime'> & AbortOptions): Promise<void>
  /** Gives a directory other CID settings, which hold from now on for all that is written in and below it. */
  chcid(path: string, options: CidOptions & AbortOptions): Promise<void>
  /** Gives a handle that reads and writes a file at a position, as a file descriptor does. */
  open(path: string, options?: OpenOptions): Promise<FileHandle>
}
