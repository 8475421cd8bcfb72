/** Every call that waits takes this, and rejects with the signal's reason. */
export interface AbortOptions {
  /** Ends the call early. For a deadline, pass `AbortSignal.timeout(ms)`. */
  readonly signal?: AbortSignal | undefined
}
