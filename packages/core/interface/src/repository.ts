import type { CID } from 'multiformats/cid'
import type { AbortOptions } from './abort.ts'
import type { Block, BlockReader, Blockstore, BlockWriter } from './blocks.ts'
import type { Commit, Datastore } from './datastore.ts'

/**
 * An operation's hold on the blocks that it writes, reuses or adopts: no collection takes them before `release`, or
 * the death of the process. Reading a block does not hold it.
 *
 * Blocks written here are readable at once, and durable when the repository's next commit, or `release`, resolves.
 */
export interface Lease extends BlockReader, BlockWriter {
  /** Holds blocks that are already stored, though not what they link to. Resolves to those that are absent. */
  adopt(cids: readonly CID[], options?: AbortOptions): Promise<CID[]>
  /** Call it after the commit that declares the blocks kept. */
  release(): Promise<void>
}

/** Changes to the datastore, together with the new blocks that they name. */
export interface RepositoryCommit extends Commit {
  /** Stored first, and held until the changes are in, so they need no lease. */
  readonly blocks?: readonly Block[] | undefined
  /** It lets go of more than it stores, so a repository that keeps a reserve for a full disk may use that for it. */
  readonly frees?: boolean | undefined
}

/** One run of garbage collection. The collector starts it, then marks what is kept, then sweeps. */
export interface Collection {
  /**
   * Deletes and yields each block that `isLive` rejects, except those that a lease held when the collection started,
   * or that have been written or adopted since. CIDs are raw version 1, so compare multihashes.
   */
  sweep(isLive: (cid: CID) => boolean, options?: AbortOptions): AsyncIterable<CID>
  /** Call it however the run went. Until then the repository notes what is written, to spare it. */
  end(): Promise<void>
}

/** Blocks and ordered data, with what it takes to change both while garbage is collected. */
export interface Repository {
  /** What is put here with no lease may be collected until a commit declares it kept. */
  readonly blocks: Blockstore
  /** The ordered data: pins, heads, indexes, keys, and the table of what is kept. */
  readonly datastore: Datastore
  /** Starts an operation whose blocks no collection may take. Always release it. */
  lease(options?: AbortOptions): Promise<Lease>
  /** As `Datastore.commit`, with blocks. If a condition fails, the blocks may or may not have been stored. */
  commit(commit: RepositoryCommit, options?: AbortOptions): Promise<boolean>
  /** Starts a run of garbage collection, beside which writers carry on. */
  startCollection(options?: AbortOptions): Promise<Collection>
  /**
   * For a datastore that can tell: `ERR_CORRUPT` if it no longer holds what was written. With `accept`, what it holds
   * counts as right from now on.
   */
  checkData?(options?: AbortOptions & { readonly accept?: boolean | undefined }): Promise<void>
  /** For a repository whose tables do not shrink by themselves: about how many bytes `compact` would free. */
  waste?(options?: AbortOptions): Promise<number>
  /**
   * Rewrites the tables without their unused space, and resolves to the bytes that this freed. Reads go on, and writes
   * wait. It fails with `ERR_BUSY` while anything else has the repository open.
   */
  compact?(options?: AbortOptions): Promise<number>
  /**
   * For a store in which what is deleted lingers: gives its space back where that is worth the work, and with `wipe`
   * leaves none of its bytes in any file. Others may have the repository open. It fails with `ERR_BUSY` if one of them
   * stands in the way for now. `rewritten` is how many bytes of rows have just been deleted and set again.
   */
  shrink?(
    options?: AbortOptions & { readonly wipe?: boolean | undefined; readonly rewritten?: number | undefined },
  ): Promise<void>
  /** About how many bytes it takes, for a repository that can tell without reading its blocks. */
  size?(options?: AbortOptions): Promise<number>
  /** A lease on every block, also those stored later: until its release, no collection takes any. */
  leaseAll?(options?: AbortOptions): Promise<Pick<Lease, 'release'>>
  /** For a repository on other machines: rejects unless they all answer now. */
  probe?(options?: AbortOptions): Promise<void>
  /** Lets go of its files or connections. Do not use it afterwards. */
  close(): Promise<void>
}

/**
 * With `'disk'`, a write that has resolved survives a power cut. With `'process'` it survives a killed process, and a
 * power cut may take the repository back to its last flushed state, never further.
 */
export type Durability = 'disk' | 'process'
