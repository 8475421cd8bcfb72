import type { CID } from 'multiformats/cid'
import type { AbortOptions } from './abort.ts'

/** Bytes, and the CID that names them by their hash. */
export interface Block {
  /** Holds the hash of `bytes`, and says which codec reads them. */
  readonly cid: CID
  /** At most 2 MiB. They may be shared, so never change them. */
  readonly bytes: Uint8Array
}

/** Gives blocks by CID. It is all that reading a file or a value needs. */
export interface BlockReader {
  /** Rejects with ERR_NOT_FOUND. The bytes may be shared with a cache: never change them. */
  get(cid: CID, options?: AbortOptions): Promise<Uint8Array>
  /**
   * Takes back a block that `get` gave, or any part of it, to read another into its memory. The caller, and all that it
   * passed the block to, are done with the whole of it. A reader that shares blocks between calls must not have this.
   */
  recycle?(bytes: Uint8Array): void
}

/** Reads blocks that belong together, such as those under one root, from the same few sources. */
export interface BlockSession extends BlockReader {
  /** Fails the reads that still wait with ERR_CLOSED, and lets go of the fetched blocks. */
  close(): void
}

/** Takes blocks. It is all that importing a file needs. */
export interface BlockWriter {
  /** The writer may keep the bytes, so the caller never changes them afterwards, unless `borrows` is set. */
  putMany(blocks: readonly Block[], options?: AbortOptions): Promise<void>
  /** True if the writer keeps no reference to the bytes once `putMany` has settled, so that they can be reused. */
  readonly borrows?: boolean
}

/**
 * Blocks by multihash: CIDv0 and CIDv1 of one block are one block. An identity CID is never stored, and is always
 * present. A store trusts its caller that the bytes match the CID, and refuses a block over 2 MiB with ERR_LIMIT.
 */
export interface Blockstore extends BlockReader, BlockWriter {
  /** As `putMany` with one block. Storing a block that is there already is no error. */
  put(cid: CID, bytes: Uint8Array, options?: AbortOptions): Promise<void>
  /** Whether the block is stored here. */
  has(cid: CID, options?: AbortOptions): Promise<boolean>
  /** Deleting a block that is absent is no error. */
  delete(cid: CID, options?: AbortOptions): Promise<void>
  /** Every block once, in no set order, as a version 1 CID with the raw codec. */
  cids(options?: AbortOptions): AsyncIterable<CID>
  /** Set by a store that others can read too, as that of a Kubo. No private database is stored in it. */
  readonly exposed?: boolean | undefined
  /**
   * For a store that has a collector of its own: keeps those of these blocks that it has, as if they had been put, and
   * resolves to the others. A repository calls it when a pin or a link comes to rest on blocks that it did not write.
   */
  adopt?(cids: readonly CID[], options?: AbortOptions): Promise<CID[]>
}
