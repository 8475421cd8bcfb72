import type { Hasher } from './hasher.ts'

/** Cuts a file into leaves. Where a chunk ends depends on that chunk's bytes alone. */
export interface Chunker {
  /** No chunk has more bytes. */
  readonly maxSize: number
  /** No chunk but the last is shorter. If it equals `maxSize`, an edit need not read a file to know its cuts. */
  readonly minSize?: number | undefined
  /** Lengths of the whole chunks at the start of `bytes`. With `end`, they cover all of it. */
  cut(bytes: Uint8Array, end: boolean): number[]
}

/**
 * The shape of a file's tree, as a rule from which both an import and an edit can work. Leaves have level 0, and nodes
 * are filled from left to right.
 *
 * The root starts at level 1, and moves up one when it is full and another leaf comes. If the first child of the new
 * level has the old level, the old root becomes that child. Otherwise the root keeps its children and takes more.
 */
export interface Layout {
  /** The UnixFS type of leaves that are dag-pb nodes. */
  readonly leafType: 'file' | 'raw'
  /** Whether a file of at most one chunk still gets a root above its leaves. */
  readonly wrapsSingleLeaf: boolean
  /** The level, below `level`, of child number `index` of a node; undefined if the node is full before that child. */
  childLevel(level: number, index: number): number | undefined
}

/** How a block gets its CID. */
export interface CidProfile {
  /** Of dag-pb blocks. A raw or inlined block always has version 1. */
  readonly cidVersion: 0 | 1
  /** Hashes every block that is not inlined. */
  readonly hasher: Hasher
  /** A block of at most this many bytes is held in its own CID. Undefined inlines nothing. */
  readonly inlineLimit?: number | undefined
}

/** When a directory is sharded, and how. */
export interface DirectoryProfile extends CidProfile {
  /** Slots in a shard: a power of two from 8 to 1024. */
  readonly shardFanout: number
  /** A directory whose estimate is above this many bytes is sharded. 0 never shards. */
  readonly shardThreshold: number
  /** `links` sums the names and CIDs, `block` is the length of the basic block, `disabled` leaves only the link limit. */
  readonly shardEstimate: 'links' | 'block' | 'disabled'
  /** A directory with more entries is sharded. 0 sets no limit. */
  readonly maxDirectoryLinks: number
}

/** Everything that decides the CID of a file or a tree, beside its content. `createProfile` of the importer makes one. */
export interface Profile extends DirectoryProfile {
  /** Where a file's bytes are cut into leaves. */
  readonly chunker: Chunker
  /** The shape of the tree above the leaves. */
  readonly layout: Layout
  /** Whether leaves are bare chunks, and not dag-pb nodes. */
  readonly rawLeaves: boolean
}
