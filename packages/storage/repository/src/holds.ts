/** Which blocks this process holds against collection, by block key. */
export class Holds {
  readonly #leases = new Set<Set<string>>()
  /** For each running collection, what ended leases held: its marks may be older than their commits. */
  readonly #collections = new Set<Set<string>>()
  readonly #deleting = new Map<string, Promise<unknown>>()

  openLease(): Set<string> {
    const held = new Set<string>()
    this.#leases.add(held)
    return held
  }

  /** Once this resolves, no deletion of these blocks is under way and none will start. */
  async hold(lease: Set<string>, keys: readonly string[]): Promise<void> {
    for (const key of keys) lease.add(key)
    if (this.#deleting.size > 0) await Promise.allSettled(keys.map((key) => this.#deleting.get(key)))
  }

  closeLease(lease: Set<string>): void {
    this.#leases.delete(lease)
    for (const spared of this.#collections) for (const key of lease) spared.add(key)
  }

  openCollection(): Set<string> {
    const spared = new Set<string>()
    this.#collections.add(spared)
    return spared
  }

  closeCollection(spared: Set<string>): void {
    this.#collections.delete(spared)
  }

  /** Runs `remove` unless the block is held. The check and the condemnation are one synchronous step. */
  async condemn(spared: Set<string>, key: string, remove: () => Promise<void>): Promise<boolean> {
    if (spared.has(key) || this.#deleting.has(key)) return false
    for (const lease of this.#leases) if (lease.has(key)) return false
    const removal = remove()
    this.#deleting.set(key, removal)
    try {
      await removal
      return true
    } finally {
      this.#deleting.delete(key)
    }
  }
}
