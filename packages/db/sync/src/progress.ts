import type { Replica, ReplicaChange } from '@hashloom/interface'

/** Raises `replicate`, then `replicate.progress` once for each entry that is merged, then `replicated`. */
export class Progress {
  /** When an entry was last merged or fetched. */
  active: number = -Infinity
  /** Blocks that have come from peers. */
  received = 0
  readonly #replica: Replica
  #count = 0

  constructor(replica: Replica) {
    this.#replica = replica
  }

  merged({ entries, from }: ReplicaChange): void {
    const replica = this.#replica
    this.active = performance.now()
    if (this.#count === 0) replica.emit('replicate', replica.address)
    for (const entry of entries) replica.emit('replicate.progress', replica.address, entry.hash, entry, ++this.#count)
    // With no sender it is a merge by hand or a late permission, and no transfer's end will follow.
    if (from === undefined) this.finish()
  }

  /** A transfer has ended. */
  finish(): void {
    if (this.#count === 0) return
    this.#count = 0
    this.#replica.emit('replicated', this.#replica.address)
  }
}
