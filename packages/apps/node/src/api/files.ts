import type { AgeKeys } from '@hashloom/encrypted-file'
import type { CatOptions } from '@hashloom/exporter'
import type { ImportEntriesOptions, ImportFileOptions, ProfileOptions } from '@hashloom/importer'
import type { BlockWriter } from '@hashloom/interface'

/** Profile options that are given here override the node's, and `profile` replaces them all. */
interface CommonAddOptions extends ProfileOptions {
  /** Pins each root, so that no collection takes it. The default is true. */
  readonly pin?: boolean | undefined
  /** A label for the pin, which `pins.ls` shows. */
  readonly pinName?: string | undefined
  /** Encrypts the content of each file in the age format, for these public keys. Names stay readable. */
  readonly encryptTo?: AgeKeys | undefined
  /** Stores nothing. */
  readonly onlyHash?: boolean | undefined
  /** Links each root into `node.files` at this path; or, if it ends in `/`, into that directory under its own name. */
  readonly toFiles?: string | undefined
  /**
   * Takes the blocks in the repository's place, as a writer of `@hashloom/filestore` does. It must hold them against
   * collection until the call ends. `flush` is awaited before an entry is reported or pinned.
   */
  readonly writer?: (BlockWriter & { flush(): Promise<void> }) | undefined
}

/** What `node.cat` takes. */
export interface NodeCatOptions extends CatOptions {
  /** Decrypts an age file with these secret keys. `offset` and `length` then count in its content. */
  readonly identity?: AgeKeys | undefined
}

/** What `node.add` takes. */
export interface AddOptions extends CommonAddOptions, ImportFileOptions {}

/** What `node.addAll` takes. */
export interface AddAllOptions extends CommonAddOptions, ImportEntriesOptions {}
