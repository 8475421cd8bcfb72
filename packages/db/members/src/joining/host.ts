import type { AbortOptions, Block, Datastore, Network, SigningIdentity, SyncedOptions } from '@hashloom/interface'

/** A handle of a database, of whatever store type. */
export interface Held {
  /** As `db.synced`. */
  synced(options?: SyncedOptions): Promise<void>
  /** Lets go of the database. */
  close(): Promise<void>
}

/** What joining needs of a node. */
export interface JoiningHost {
  /** Undefined unless databases replicate. */
  readonly network: Network | undefined
  /** Holds the peers of each database, requests that wait, and the person's devices. */
  readonly datastore: Datastore
  /** Aborted when the node starts to close. */
  readonly closing: AbortSignal
  /** For how many milliseconds to look for somebody who can answer. */
  readonly patience: number
  /** The node's identity, as it is now. */
  identity(): Promise<SigningIdentity>
  /** The addresses of the local databases that have members. */
  list(): Promise<string[]>
  /** Opens a local database, or with the two blocks that define it, which have been checked, a new one. */
  open(
    address: string,
    options?: AbortOptions & { readonly definition?: { readonly manifest: Block; readonly settings: Block } },
  ): Promise<Held>
  /** Whether the node replicates databases that nobody has open. */
  serves(): boolean
  /** Keeps a database with its content until the node closes. */
  keep(address: string): Promise<unknown>
}
