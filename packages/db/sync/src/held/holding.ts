import type { Neighbours, Place } from '../log/place.ts'
import type { LogReplication } from '../log/replication.ts'
import type { ClosedLog } from '../served.ts'
import type { Paired, Pairing, Summary } from './pairing.ts'

/** What a holding needs of the node's other parts. */
export interface Holder extends Neighbours {
  /** Opens a log that is served, and keeps it open for a while. */
  wake(holding: Holding): Promise<void>
}

/** A log that peers can find here: one that is open, or one that a server opens when there is need. */
export class Holding implements Paired, Place {
  readonly address: string
  /** Of the tag that peers name it with. */
  readonly key: string
  readonly pairings: Map<string, Pairing> = new Map()
  readonly holder: Holder
  open: LogReplication | undefined
  closed: ClosedLog | undefined
  /** Ends the network's search for its peers. */
  stopSeeking: (() => void) | undefined
  /** Rises with each change, and when it is opened or closed. */
  version = 0
  /** When it last changed, or a peer last needed it. */
  usedAt = 0

  constructor(address: string, key: string, holder: Holder) {
    this.address = address
    this.key = key
    this.holder = holder
  }

  /** Whether it is known to have no guard. */
  get unguarded(): boolean {
    return this.open ? !this.open.guarded : this.closed?.unguarded === true
  }

  changed(): void {
    this.version++
    this.usedAt = performance.now()
  }

  async summary(): Promise<Summary> {
    try {
      if (this.open) return await this.open.summary()
      const { heads, unguarded } = this.closed!
      return { heads: (await heads()).join(), length: undefined, shown: unguarded }
    } catch {
      // The two then meet, and whoever cannot read its log says why.
      return { heads: '?', length: undefined, shown: false }
    }
  }

  attach(replication: LogReplication): void {
    this.open = replication
    this.changed()
    for (const pairing of this.pairings.values()) replication.pair(pairing)
  }

  detach(): void {
    this.open = undefined
    this.version++
  }

  paired(pairing: Pairing): void {
    this.pairings.set(pairing.peer, pairing)
    this.open?.pair(pairing)
  }

  unpaired(pairing: Pairing, reason: Error | undefined): void {
    this.pairings.delete(pairing.peer)
    this.open?.unpair(pairing, reason)
  }

  wake(): Promise<void> {
    return this.holder.wake(this)
  }

  /** Opens the log if another process has changed it, so that the peers are told. */
  async refresh(): Promise<void> {
    if (this.open || this.pairings.size === 0) return
    const { heads } = await this.summary()
    if ([...this.pairings.values()].some(({ memory }) => memory.told !== undefined && memory.told !== heads))
      await this.wake()
  }

  /** Whether the peer has passed the guard, as of the log now. */
  async proved(peer: string): Promise<boolean> {
    const pairing = this.pairings.get(peer)
    if (!pairing?.memory.proof) return false
    if (!pairing.exchange) {
      // The verdict stands as long as the log is the same, so a request for a block does not open it.
      if ((await this.summary()).heads !== pairing.memory.told) await this.wake()
      else if (!pairing.exchange) return pairing.memory.member !== undefined && this.pairings.get(peer) === pairing
    }
    return (await pairing.exchange?.admitted()) ?? false
  }
}
