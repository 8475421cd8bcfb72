import type { AbortOptions, Hasher } from '@hashloom/interface'

/** Where packs are kept, by name. What `s3Objects` of `@hashloom/store-s3/objects` gives fits. */
export interface ObjectStore {
  /** Undefined if there is no such object. A range is at most 2 MiB long, and may reach past the end. */
  get(
    name: string,
    options?: AbortOptions & { readonly range?: { readonly start: number; readonly length: number } },
  ): Promise<Uint8Array | undefined>
  /** Resolves once the object is durable, and can be read from any machine. */
  put(name: string, bytes: Uint8Array, options?: AbortOptions): Promise<void>
  /** An object that is absent is no error. */
  delete(name: string, options?: AbortOptions): Promise<void>
  /** Of every object, in any order. */
  names(options?: AbortOptions): AsyncIterable<string>
}

/** What `openPostgresRepository` takes. */
export interface PostgresOptions extends AbortOptions {
  /** Such as `postgres://user:password@host/database`. It must lead to the primary, and not through a pool by transaction. */
  readonly url: string
  /** Opens the objects under `prefix`, which ends in a slash and is that of this repository alone. */
  objects(prefix: string): ObjectStore
  /** The schema that holds the tables. It is made on first use. The default is `hashloom`. */
  readonly schema?: string | undefined
  /** Connections for single statements. Each long read takes one more while it lasts. The default is 10. */
  readonly connections?: number | undefined
  /** For how many milliseconds a lease outlives the last heartbeat of its process. The default is 60,000. */
  readonly leaseTime?: number | undefined
  /** Hash functions beyond the built-in ones. Every block is hashed as it is read. */
  readonly hashers?: readonly Hasher[] | undefined
}
