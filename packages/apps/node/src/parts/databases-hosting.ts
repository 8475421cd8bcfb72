import type { Database, OpenOptions } from '@hashloom/database'

/** How one database is served. What is left out stays as it was. */
export interface Hosting {
  readonly encryption?: OpenOptions['encryption']
  /** Called with the host's own handle each time that it opens the database. What it starts ends at that's `close`. */
  readonly attach?: ((db: Database) => Promise<void>) | undefined
  /** Leaves it closed, if it is, until a peer needs it. */
  readonly later?: boolean | undefined
}

/** What `node.databases.serve()` starts. */
export interface Host {
  /** Opens a database for a user, and adds it unless `sync` is false. */
  open(target: string, options?: OpenOptions): Promise<Database>
  /** Serves a local database until it is dropped. Resolves to why it cannot be opened, if it cannot. */
  add(address: string, hosting: Hosting): Promise<Error | undefined>
  /** Adds all local databases, and resolves to those that cannot be opened. */
  addAll(): Promise<{ readonly address: string; readonly error: Error }[]>
  /** Stops serving one. */
  forget(address: string): Promise<void>
  close(): Promise<void>
}
