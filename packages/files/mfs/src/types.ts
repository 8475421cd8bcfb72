import type { FileEntry, LsOptions, RangeOptions } from '@hashloom/exporter'
import type { Content, MetadataOptions } from '@hashloom/importer'
import type { AbortOptions } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import type { CidOptions } from './profiles.ts'

export interface MkdirOptions extends CidOptions, MetadataOptions, AbortOptions {
  /** Makes the directories above it too, and accepts one that is already there. */
  readonly parents?: boolean | undefined
}

/** A file keeps its mode and mtime, unless they are given here. */
export interface WriteOptions extends CidOptions, MetadataOptions, AbortOptions {
  /** Makes the file if it is not there. */
  readonly create?: boolean | undefined
  readonly parents?: boolean | undefined
  /** Empties the file first. */
  readonly truncate?: boolean | undefined
  /** Where to start. A gap after the end of the file is filled with zeros. */
  readonly offset?: number | undefined
  /** Starts at the end of the file, wherever that is when the write takes effect. */
  readonly append?: boolean | undefined
  /** The most bytes to take from the content. */
  readonly length?: number | undefined
  readonly rawLeaves?: boolean | undefined
}

export interface CopyOptions extends AbortOptions {
  readonly parents?: boolean | undefined
  /** Replaces a file, though never a directory. */
  readonly force?: boolean | undefined
}

export interface RemoveOptions extends AbortOptions {
  /** Needed for a directory, even an empty one. */
  readonly recursive?: boolean | undefined
  /** As `recursive`, and a path that is not there is no error. */
  readonly force?: boolean | undefined
}

export interface OpenOptions extends Pick<WriteOptions, 'create' | 'parents' | 'truncate' | 'append' | 'signal'> {
  readonly readOnly?: boolean | undefined
}

/** A position in the file at a path. Calls run in order, and each write is committed when it resolves. */
export interface FileHandle {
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
  stat(options?: AbortOptions): Promise<FileEntry>
  /** Waits for the calls that were made. */
  close(): Promise<void>
}

/** Paths start with `/`. Symlinks are never followed. A call that fails changes nothing. */
export interface Files {
  mkdir(path: string, options?: MkdirOptions): Promise<void>
  write(path: string, content: Content, options?: WriteOptions): Promise<void>
  /** An offset past the end is an error. */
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
  rm(path: string, options?: RemoveOptions): Promise<void>
  /** The entries of a directory in the stored order, or a file itself. */
  ls(path?: string, options?: LsOptions): AsyncGenerator<FileEntry, void>
  /** Takes `/ipfs/<cid>/…` too. */
  stat(path: string, options?: AbortOptions): Promise<FileEntry>
  /** 0 removes the mode. */
  chmod(path: string, mode: number, options?: AbortOptions): Promise<void>
  /** Sets the mtime, by default to now. */
  touch(path: string, options?: Pick<MetadataOptions, 'mtime'> & AbortOptions): Promise<void>
  /** Gives a directory other CID settings, which hold from now on for all that is written in and below it. */
  chcid(path: string, options: CidOptions & AbortOptions): Promise<void>
  open(path: string, options?: OpenOptions): Promise<FileHandle>
}
