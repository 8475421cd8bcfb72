import type { ReplicaChange, ReplicationEvents } from '@hashloom/interface'
import type { LogObserver } from '../api.ts'
import type { History, StoredEntry } from '../views.ts'
import { BATCH, type Transaction } from './transaction.ts'

/** Why this process commits, and for entries from a peer, who sent them. */
export interface Cause {
  readonly source: 'write' | 'merge'
  readonly from?: string | undefined
}

/** Tells observers of each applied entry once, whichever process applied it. */
export class Notices {
  readonly observers: Set<LogObserver> = new Set()
  /** Entries up to this sequence number have been announced, or are being read for it. */
  announced = 0
  /** Resolves when no entries of another process are being read. */
  idle: Promise<void> = Promise.resolve()
  readonly #log: History

  constructor(log: History) {
    this.#log = log
  }

  /** Announces a commit of this process, and any of others that came before it. */
  announce({ log: { added }, state, replaying, reports }: Transaction, { source, from }: Cause): void {
    if (state.phase === '' && !replaying) {
      this.#announceOthers(this.announced, state.length - added.size)
      this.announced = state.length
      if (added.size > 0 && this.observers.size > 0) {
        this.#changed({ source, from, entries: Array.from(added.values(), ({ entry }) => entry) })
      }
    }
    for (const error of reports) this.emit('error', error)
    for (const observer of this.observers) this.#tell(() => observer.committed?.(state))
  }

  async dropped(): Promise<void> {
    await Promise.all([...this.observers].map((observer) => observer.dropped?.()))
  }

  emit<Name extends keyof ReplicationEvents>(name: Name, ...args: ReplicationEvents[Name]): void {
    for (const observer of this.observers) observer.event?.(name, ...args)
  }

  #announceOthers(after: number, last: number): void {
    if (last <= after || ![...this.observers].some((one) => one.changed && (one.wantsEntries?.() ?? true))) return
    this.idle = this.idle.then(() => this.#read(after, last)).catch((error) => this.emit('error', error))
  }

  async #read(after: number, last: number): Promise<void> {
    for (let start = after; start < last && this.observers.size > 0; start += BATCH.entries) {
      const entries: StoredEntry[] = []
      for await (const { hash } of this.#log.inSequence(start, Math.min(last, start + BATCH.entries))) {
        entries.push(await this.#log.load(hash))
      }
      this.#changed({ source: 'process', from: undefined, entries })
    }
  }

  #changed(change: ReplicaChange & { readonly entries: readonly StoredEntry[] }): void {
    for (const observer of [...this.observers]) this.#tell(() => observer.changed?.(change))
  }

  /** The commit has landed, so an observer's failure must not make it look as if it had not. */
  #tell(call: () => void): void {
    try {
      call()
    } catch (error) {
      this.emit('error', error as Error)
    }
  }
}
