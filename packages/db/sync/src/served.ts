/** A log that a server holds without keeping it open. */
export interface ClosedLog {
  /** Set it only if the log is known to have no guard. Peers can then compare its heads without opening it. */
  readonly unguarded: boolean
  /** Set it if the log is never to be closed. */
  readonly stayOpen?: boolean | undefined
  /** Newest first, as they are stored now. */
  heads(): Promise<readonly string[]>
  /** Opens the log so that the replicator is called with it. Resolves to the function that closes it again. */
  open(): Promise<() => Promise<void>>
}

/** What `serve` gives. */
export interface ServedLog {
  /** Opens the log, which may be closed again once it is idle. */
  wake(): Promise<void>
  /** Call it when another process may have changed the log. */
  refresh(): Promise<void>
  /** Stops serving it. */
  close(): Promise<void>
}

/** How the replication of all logs stands. One that is closed lacks nothing, as far as is known. */
export interface SyncSummary {
  /** Those that are open or served. */
  readonly databases: number
  /** Those that are open. */
  readonly open: number
  /** Those with pending entries. */
  readonly behind: number
  /** The sum of each status's `pending`. */
  readonly pending: number
  /** The sum of each status's `unsent`. */
  readonly unsent: number
  /** For how many milliseconds the one that has been behind for longest has been so. */
  readonly lag: number
}
