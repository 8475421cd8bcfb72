import type { AbortOptions } from './abort.ts'

export interface Pair {
  readonly key: string
  readonly value: Uint8Array
}

/** All bounds that are given apply. Keys are compared by their UTF-8 bytes. */
export interface KeyRange {
  readonly gt?: string | undefined
  readonly gte?: string | undefined
  readonly lt?: string | undefined
  readonly lte?: string | undefined
  readonly prefix?: string | undefined
  readonly limit?: number | undefined
  /** From the greatest key down. The bounds keep their meaning. */
  readonly reverse?: boolean | undefined
}

/** Values that are read may be shared with the store: never change them. */
export interface DatastoreReader {
  get(key: string, options?: AbortOptions): Promise<Uint8Array | undefined>
  /** Pairs in key order, all from one moment, read lazily. */
  range(range?: KeyRange, options?: AbortOptions): AsyncIterable<Pair>
}

/** The data as it was at one moment. */
export interface Snapshot extends DatastoreReader {
  release(): void
}

/** Sets `key`, or deletes it if `value` is undefined. The store may keep `value`, so never change it afterwards. */
export interface Change {
  readonly key: string
  readonly value: Uint8Array | undefined
}

/** Holds if `key` has exactly `value`, or is absent and `value` is undefined. */
export interface Condition {
  readonly key: string
  readonly value: Uint8Array | undefined
}

export interface Commit {
  readonly conditions?: readonly Condition[] | undefined
  /** Applied in order, so the last change to a key wins. */
  readonly changes: readonly Change[]
}

/**
 * Ordered data. A key is any well-formed string, of any length; by convention it starts with the name of the package
 * that owns it. A read sees every commit that has resolved, in any process.
 */
export interface Datastore extends DatastoreReader {
  snapshot(options?: AbortOptions): Promise<Snapshot>
  /** Applies all changes and resolves to true, or, if a condition fails, none and resolves to false. */
  commit(commit: Commit, options?: AbortOptions): Promise<boolean>
  /**
   * Calls `listener` soon after another process or tab has committed, and perhaps at other times. Returns the function
   * that ends this. A store that is never shared leaves it out.
   */
  watch?(listener: () => void): () => void
}
