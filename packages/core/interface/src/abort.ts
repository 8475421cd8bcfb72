/** Every call that waits takes this, and rejects with the signal's reason. */
export interface AbortOptions {
  readonly signal?: AbortSignal | undefined
}
