import type { AbortOptions } from '@hashloom/interface'

/** A team asks a node to keep its database. */
export interface KeepRequest {
  /** The address of the database. */
  readonly address: string
  /** The identity id of the person who made it. Only admins who stem from that person can let the keeper in. */
  readonly owner: string
  /** The peer id of the member who asks. */
  readonly peer: string
  /** What the member gave as `token`, such as the key of an account. */
  readonly token: string | undefined
}

/** Whether to keep a database. With `{ quota }` it is kept, under that quota and not the node's. */
export type KeepAnswer = boolean | { readonly quota: number }

/** The `keeper` option of `createNode`, for a server. It replicates all its databases from the start. */
export interface KeeperOptions {
  /** The bytes that peers may fill each database to, attachments included. By default there is no limit. */
  readonly quota?: number | undefined
  /** Answers `db.members.addKeeper`. Without it the node keeps only what its own program joins or keeps. */
  serves?(request: KeepRequest): KeepAnswer | Promise<KeepAnswer>
}

/** How much room one database takes. */
export interface KeptDatabase {
  /** Its address. */
  readonly address: string
  /** The name that its maker gave it. */
  readonly name: string
  /** The `owner` of the request, if it came by one. */
  readonly owner: string | undefined
  /** As `db.usage()` counts, and an estimate for what has come since that was last called. */
  readonly bytes: number
  /** Undefined if it has none. */
  readonly quota: number | undefined
}

/** `node.keeper`: the room that databases take on this node. `databases.drop` ends the keeping of one. */
export interface NodeKeeper {
  /** Every local database, by name. */
  list(options?: AbortOptions): Promise<KeptDatabase[]>
  /** Gives one database a quota of its own, which may be Infinity, or with undefined the node's. Nothing is deleted. */
  setQuota(address: string, quota: number | undefined): Promise<void>
}

/** What `addKeeper` takes. */
export interface AddKeeperOptions extends AbortOptions {
  /** Given to the server's `serves` hook. */
  readonly token?: string | undefined
}

/** What a node adds to `db.members`. */
export interface Enlisting {
  /**
   * Asks the server at a network address to keep this database, and admits it as a keeper. It resolves when the server
   * has the entries, and rejects with ERR_DENIED or ERR_QUOTA if it does not take them.
   */
  addKeeper(server: string, options?: AddKeeperOptions): Promise<void>
}
