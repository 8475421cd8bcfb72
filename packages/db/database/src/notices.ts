import type { ReplicaChange, ReplicationEvents } from '@hashloom/interface'
import type { Committer } from './committer.ts'
import { BATCH } from './intake/admission.ts'
import type { LogEntry } from './log/entries.ts'
import type { Transaction } from './transaction.ts'

export interface Change extends ReplicaChange {
  readonly entries: readonly LogEntry[]
}

export interface Subscriber {
  /** Whether to read the entries that another process has committed. */
  wants(): boolean
  changed(change: Change): void
  /** The state is another, by whatever cause. */
  moved?(): void
  event?<Name extends keyof ReplicationEvents>(name: Name, ...args: ReplicationEvents[Name]): void
  /** Resolves when the subscriber has let go of the database. */
  dropped?(): Promise<void>
}

/** Tells subscribers of each applied entry once, whichever process applied it. */
export class Notices {
  readonly subscribers: Set<Subscriber> = new Set()
  readonly #committer: Committer
  #announced = 0
  #foreign: Promise<void> = Promise.resolve()

  constructor(committer: Committer) {
    this.#committer = committer
  }

  /** Resolves when nothing is being read for an announcement. */
  get idle(): Promise<void> {
    return this.#foreign
  }

  get announced(): number {
    return this.#announced
  }

  start(length: number): void {
    this.#announced = length
  }

  committed({ graph, state, replaying, reports }: Transaction, source: 'write' | 'merge', from?: string): void {
    if (state.phase === '' && !replaying) {
      this.#reached(state.length - graph.added.size)
      this.#announced = state.length
      if (graph.added.size > 0 && this.subscribers.size > 0) {
        this.#changed({ source, from, entries: Array.from(graph.added.values(), ({ entry }) => entry) })
      }
    }
    for (const error of reports) this.emit('error', error)
    for (const subscriber of this.subscribers) subscriber.moved?.()
  }

  /** The log has this length: whatever was not announced yet came from another process. */
  #reached(length: number): void {
    const after = this.#announced
    this.#announced = length
    if (length <= after || ![...this.subscribers].some((subscriber) => subscriber.wants())) return
    this.#foreign = this.#foreign.then(() => this.#read(after, length)).catch((error) => this.emit('error', error))
  }

  async dropped(): Promise<void> {
    await Promise.all([...this.subscribers].map((subscriber) => subscriber.dropped?.()))
  }

  emit<Name extends keyof ReplicationEvents>(name: Name, ...args: ReplicationEvents[Name]): void {
    for (const subscriber of this.subscribers) subscriber.event?.(name, ...args)
  }

  async #read(after: number, last: number): Promise<void> {
    const { graph } = this.#committer
    for (let start = after; start < last && this.subscribers.size > 0; start += BATCH.entries) {
      const entries: LogEntry[] = []
      for await (const { hash } of graph.journal(start, Math.min(last, start + BATCH.entries))) {
        entries.push(await graph.load(hash))
      }
      this.#changed({ source: 'process', from: undefined, entries })
    }
  }

  #changed(change: Change): void {
    for (const subscriber of [...this.subscribers]) {
      try {
        subscriber.changed(change)
      } catch (error) {
        this.emit('error', error as Error)
      }
    }
  }
}
