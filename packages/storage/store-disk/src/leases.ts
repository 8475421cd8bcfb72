import { type AbortOptions, type BlockReader, HashloomError, type Lease } from '@hashloom/interface'
import { blockKey, inlineBytes } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import type { BlockChange } from './journal/record.ts'
import type { Store } from './store.ts'
import { systemChange, systemMap } from './system.ts'
import { writeUpdate } from './write.ts'

/**
 * A lease lists no blocks. It stamps each one that it touches, and its process publishes when its oldest open lease
 * began. A collector spares every block stamped since the oldest such time, or since its own start. So a lease on a
 * million blocks costs nothing to hold, and garbage written while one is open waits for the next collection.
 */
export class Leases {
  readonly #store: Store
  readonly #reader: BlockReader
  /** When each lease that has touched a block began. */
  readonly #open = new Set<{ readonly from: number }>()
  #published: number | undefined

  constructor(store: Store, reader: BlockReader) {
    this.#store = store
    this.#reader = reader
  }

  open(): Lease {
    const { state, committer } = this.#store
    let hold: { readonly from: number } | undefined
    let lastWrite = 0
    let released = false

    function checkHeld(): void {
      if (released) throw new HashloomError('ERR_CLOSED', 'the lease has been released')
    }

    const begin = (): { readonly from: number } => {
      checkHeld()
      hold ??= this.#begin()
      return hold
    }

    const holding = <T>(options: AbortOptions | undefined, work: (from: number) => T | Promise<T>): Promise<T> =>
      committer.write(options, async () => {
        checkHeld()
        // Under one lock, or a collector could start after this time and still not see the lease.
        const held = hold ?? state.locked(begin, options)
        const result = await work((held instanceof Promise ? await held : held).from)
        lastWrite = state.last
        return result
      })

    return {
      borrows: true,
      get: (cid, options) => this.#reader.get(cid, options),
      putMany: (blocks, options) =>
        holding(options, async (heldFrom) => void (await writeUpdate(this.#store, { blocks, heldFrom }, options))),
      adopt: (cids, options) => holding(options, (from) => state.locked(() => this.#adopt(cids, from), options)),
      release: async () => {
        released = true
        // Closing the repository has ended the lease, and flushed its blocks.
        if (hold === undefined || !this.#open.delete(hold) || committer.closed) return
        const published = this.#isPublished() ? undefined : committer.tidy(() => this.#publish())
        await Promise.all([published, committer.settle(lastWrite)])
      },
    }
  }

  /** Every stamp is at or after zero, so a lease that began then holds all blocks. */
  async openForAll(options?: AbortOptions): Promise<Pick<Lease, 'release'>> {
    const { state, committer } = this.#store
    const hold = { from: 0 }
    const begin = (): void => {
      this.#announce(hold.from)
      this.#open.add(hold)
    }
    await committer.free(options, async () => state.locked(begin, options))
    return {
      release: async () => {
        if (this.#open.delete(hold) && !committer.closed) await committer.tidy(() => this.#publish())
      },
    }
  }

  /** Under the lock. Whether any process has a lease on all blocks. */
  holdAll(): boolean {
    const { state, owners } = this.#store
    return Object.entries(systemMap<number>(state, 'leases')).some(
      ([owner, from]) => from === 0 && owners.isAlive(owner),
    )
  }

  /** Under the lock. Blocks stamped before this are held by no lease, and were not written since. */
  horizon(): number {
    const { state, owners } = this.#store
    this.#publish()
    const living = Object.entries(systemMap<number>(state, 'leases')).filter(([owner]) => owners.isAlive(owner))
    const now = state.append({ data: [systemChange('leases', Object.fromEntries(living))], blocks: [] })
    return Math.min(now, ...living.map(([, from]) => from))
  }

  /** Under the lock. */
  endAll(): void {
    this.#open.clear()
    this.#publish()
  }

  /** Under the lock. */
  #begin(): { readonly from: number } {
    const hold = { from: this.#store.state.last + 1 }
    if (this.#open.size === 0) this.#announce(hold.from)
    this.#open.add(hold)
    return hold
  }

  #oldest(): number | undefined {
    let oldest: number | undefined
    for (const { from } of this.#open) oldest = Math.min(oldest ?? from, from)
    return oldest
  }

  #isPublished(): boolean {
    return this.#oldest() === this.#published
  }

  /** Under the lock. */
  #publish(): void {
    if (!this.#isPublished()) this.#announce(this.#oldest())
  }

  /** Under the lock. */
  #announce(from: number | undefined): void {
    const { state, owners } = this.#store
    const others = Object.entries(systemMap<number>(state, 'leases')).filter(([owner]) => !owners.hadOwnId(owner))
    const leases = { ...Object.fromEntries(others), [owners.own]: from }
    state.append({ data: [systemChange('leases', leases)], blocks: [] })
    this.#published = from
  }

  /** Under the lock. Returns the CIDs that are absent. */
  #adopt(cids: readonly CID[], from: number): CID[] {
    const { state } = this.#store
    const stamp = state.last + 1
    const blocks: BlockChange[] = []
    const absent = cids.filter((cid) => {
      if (inlineBytes(cid) !== undefined) return false
      const key = blockKey(cid)
      const location = state.locate(key)
      if (location !== undefined && location.stamp < from) blocks.push([key, { ...location, stamp }])
      return location === undefined
    })
    if (blocks.length > 0) state.append({ data: [], blocks })
    return absent
  }
}
