import { type AbortOptions, type BlockReader, HashloomError, type Lease } from '@hashloom/interface'
import { blockKey, inlineBytes } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import type { BlockChange } from './journal/record.ts'
import { isAlive } from './owner.ts'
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
  /** When each lease that has touched a block began, oldest first. */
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

    const holding = <T>(options: AbortOptions | undefined, work: (from: number) => T | Promise<T>): Promise<T> =>
      committer.write(options, async () => {
        if (released) throw new HashloomError('ERR_CLOSED', 'the lease has been released')
        hold ??= this.#begin()
        const result = await work(hold.from)
        lastWrite = state.last
        return result
      })

    return {
      borrows: true,
      get: (cid, options) => this.#reader.get(cid, options),
      putMany: (blocks, options) =>
        holding(options, async (heldFrom) => void (await writeUpdate(this.#store, { blocks, heldFrom }))),
      adopt: (cids, options) => holding(options, (from) => state.locked(() => this.#adopt(cids, from))),
      release: async () => {
        released = true
        // Closing the repository has ended the lease, and flushed its blocks.
        if (hold === undefined || !this.#open.delete(hold) || committer.closed) return
        await committer.write(undefined, () => {
          this.#publish()
          return committer.settle(lastWrite)
        })
      },
    }
  }

  /** Blocks stamped before this are held by no lease, and were not written since. */
  horizon(): number {
    const { state } = this.#store
    return state.locked(() => {
      const living = Object.entries(systemMap<number>(state, 'leases')).filter(([owner]) => isAlive(owner))
      const now = state.append({ data: [systemChange('leases', Object.fromEntries(living))], blocks: [] })
      return Math.min(now, ...living.map(([, from]) => from))
    })
  }

  endAll(): void {
    this.#open.clear()
    this.#publish()
  }

  #begin(): { readonly from: number } {
    const { state } = this.#store
    // Under one lock, or a collector could start after this time and still not see the lease.
    return state.locked(() => {
      const hold = { from: state.last + 1 }
      if (this.#open.size === 0) this.#announce(hold.from)
      this.#open.add(hold)
      return hold
    })
  }

  #publish(): void {
    const from = this.#open.values().next().value?.from
    if (from !== this.#published) this.#store.state.locked(() => this.#announce(from))
  }

  /** Under the lock. */
  #announce(from: number | undefined): void {
    const { state, owner } = this.#store
    const leases = { ...systemMap<number>(state, 'leases'), [owner]: from }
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
