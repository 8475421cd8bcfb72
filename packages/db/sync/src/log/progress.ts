import type { Replica, ReplicaChange, ReplicationProgress } from '@hashloom/interface'
import { standingOf } from './standing.ts'

interface Goal {
  readonly peer: string
  readonly heads: readonly string[]
  readonly length: number
}

interface Amount {
  entries: number
  bytes: number
}

/**
 * Counts what is done and what is left of catching up. Raises `replicate`, then `replicate.progress` once for each
 * entry that is merged, then `replicated`.
 */
export class Progress {
  /** When an entry was last merged or fetched. */
  active: number = -Infinity
  /** Blocks that have come from peers. */
  received = 0
  /** When the replica fell behind. It is unset when the replica is next found to lack nothing. */
  behindSince: number | undefined
  readonly #replica: Replica
  readonly #started: Promise<void>
  #count = 0
  /** What has been merged since this replica last fell behind. */
  readonly #done: Amount = { entries: 0, bytes: 0 }
  /** What a download is after. It outlasts the peer, since the entries are lacking all the same. */
  #goal: Goal | undefined
  /** It becomes the goal with the first entry from its peer, so that a mere claim is forgotten when the peer goes. */
  #claimed: Goal | undefined
  /** `#done` at the latest request, and what it will be when the answer is in, if the peer has said. */
  #start: Amount | undefined
  #end: Amount | undefined

  /** No download begins before `started`, so that its events follow `join`, and whoever opened the log hears them. */
  constructor(replica: Replica, started: Promise<void>) {
    this.#started = started
    this.#replica = replica
  }

  merged({ entries, from }: ReplicaChange): void {
    const replica = this.#replica
    this.active = performance.now()
    if (this.#claimed && this.#claimed.peer === from) {
      if (this.#claimed.length >= (this.#goal?.length ?? 0)) this.#goal = this.#claimed
      this.#claimed = undefined
    }
    this.#done.entries += entries.length
    for (const { bytes } of entries) this.#done.bytes += bytes.length
    if (this.#count === 0) replica.emit('replicate', replica.address)
    for (const entry of entries) replica.emit('replicate.progress', replica.address, entry.hash, entry, ++this.#count)
    // With no sender it is a merge by hand or a late permission, and no transfer's end will follow.
    if (from === undefined) this.finish()
  }

  /** A download of these heads, of a log of this length, is about to begin. */
  async aim(peer: string, heads: readonly string[], length = 0): Promise<void> {
    await this.#started
    if (!(await this.#behind())) {
      this.#done.entries = this.#done.bytes = 0
      this.#goal = this.#end = undefined
      this.behindSince = performance.now()
    }
    this.#claimed = { peer, heads, length }
  }

  requested(): void {
    this.#start = { ...this.#done }
  }

  /** The peer has told the size of its answer to the latest request. */
  measured({ entries, bytes }: Amount): void {
    if (this.#start) this.#end = { entries: this.#start.entries + entries, bytes: this.#start.bytes + bytes }
  }

  /** `known` is how many entries are lacking, going by the peers that are there and by what is staged. */
  async read(known: number): Promise<ReplicationProgress> {
    const behind = await this.#behind()
    const [{ length }, { entries, bytes }] = [await this.#replica.stat(), this.#done]
    const end = behind && this.#end && this.#end.entries > entries ? this.#end : { entries, bytes }
    const measured = end.entries - entries
    const left = Math.max(known, measured, behind ? Math.max(1, this.#goal!.length - length) : 0)
    this.behindSince = left === 0 ? undefined : (this.behindSince ?? performance.now())
    // Entries that the peer has not measured are taken to be like the others.
    const guessed = Math.round(((left - measured) * end.bytes) / Math.max(1, end.entries))
    return {
      entries: { done: entries, total: entries + left },
      bytes: { done: bytes, total: Math.max(bytes, end.bytes) + guessed },
    }
  }

  async #behind(): Promise<boolean> {
    return this.#goal !== undefined && (await standingOf(this.#replica, this.#goal.heads)).open.length > 0
  }

  /** A transfer has ended. */
  finish(): void {
    if (this.#count === 0) return
    this.#count = 0
    this.#replica.emit('replicated', this.#replica.address)
  }
}
