/** A log that a server holds without keeping it open. */
export interface ClosedLog {
  /** Set it only if the log is known to have no guard. Peers can then compare its heads without opening it. */
  readonly unguarded: boolean
  /** Newest first, as they are stored now. */
  heads(): Promise<readonly string[]>
  /** Opens the log so that the replicator is called with it. Resolves to the function that closes it again. */
  open(): Promise<() => Promise<void>>
}

/** What `serve` gives. */
export interface ServedLog {
  /** Opens the log, which is closed again when it has been idle for a while. */
  wake(): Promise<void>
  /** Closes the log now, unless somebody else has it open. It is still served. */
  rest(): Promise<void>
  /** Call it when another process may have changed the log. */
  refresh(): Promise<void>
  /** Stops serving it. */
  close(): Promise<void>
}
