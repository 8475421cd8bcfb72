import type { AbortOptions } from './abort.ts'

/** One item of a datastore, as a range gives it. */
export interface Pair {
  /** The whole key, with any prefix that was asked for. */
  readonly key: string
  /** May be shared with the store: never change it. */
  readonly value: Uint8Array
}

/** All bounds that are given apply. Keys are compared by their UTF-8 bytes. */
export interface KeyRange {
  /** Only keys above this. */
  readonly gt?: string | undefined
  /** Only this key and those above it. */
  readonly gte?: string | undefined
  /** Only keys below this. */
  readonly lt?: string | undefined
  /** Only this key and those below it. */
  readonly lte?: string | undefined
  /** Only keys that start with this. */
  readonly prefix?: string | undefined
  /** The most pairs to give. By default there is no limit. */
  readonly limit?: number | undefined
  /** From the greatest key down. The bounds keep their meaning. */
  readonly reverse?: boolean | undefined
}

/** Values that are read may be shared with the store: never change them. */
export interface DatastoreReader {
  /** The value of `key`, or undefined if it has none. */
  get(key: string, options?: AbortOptions): Promise<Uint8Array | undefined>
  /** Pairs in key order, all from one moment, read lazily. */
  range(range?: KeyRange, options?: AbortOptions): AsyncIterable<Pair>
}

/** The data as it was at one moment. */
export interface Snapshot extends DatastoreReader {
  /** Call it when done: until then, the store may have to keep what later commits replace. */
  release(): void
}

/** Sets `key`, or deletes it if `value` is undefined. The store may keep `value`, so never change it afterwards. */
export interface Change {
  /** Half a surrogate pair in it fails the whole commit with ERR_INVALID. */
  readonly key: string
  /** An empty array is a value like any other, and no deletion. */
  readonly value: Uint8Array | undefined
}

/** Holds if `key` has exactly `value`, or is absent and `value` is undefined. */
export interface Condition {
  /** It need not be one that the commit changes. */
  readonly key: string
  /** Compared byte for byte, usually with what was read before. */
  readonly value: Uint8Array | undefined
}

/** Changes that are made all together or not at all. */
export interface Commit {
  /** What must still hold, so that a commit does not overwrite what another made since it read. */
  readonly conditions?: readonly Condition[] | undefined
  /** Applied in order, so the last change to a key wins. */
  readonly changes: readonly Change[]
}

/**
 * Ordered data. A key is any well-formed string, of any length; by convention it starts with the name of the package
 * that owns it. A read sees every commit that has resolved, in any process.
 */
export interface Datastore extends DatastoreReader {
  /** A view that later commits do not change, for several reads that must agree. */
  snapshot(options?: AbortOptions): Promise<Snapshot>
  /** Applies all changes and resolves to true, or, if a condition fails, none and resolves to false. */
  commit(commit: Commit, options?: AbortOptions): Promise<boolean>
  /**
   * Calls `listener` soon after another process or tab has committed, and perhaps at other times. Returns the function
   * that ends this. A store that is never shared leaves it out.
   */
  watch?(listener: () => void): () => void
  /** True if it is on a server that others run or read. Private keys are then stored in it only under a passphrase. */
  readonly remote?: boolean
}
