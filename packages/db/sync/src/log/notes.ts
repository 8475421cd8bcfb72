import { HashloomError, type ReplicaPeers } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { MAX_OPAQUE, type MessageOf, sentence } from '../stream/frames.ts'
import type { Roster } from './roster.ts'

type NoteListener = Parameters<ReplicaPeers['listen']>[1]
type PeerListener = Parameters<ReplicaPeers['onChange']>[0]

/** The messages that a log's users send each other, beside its entries. */
export class Notes implements ReplicaPeers {
  readonly #context: Context
  readonly #roster: Roster
  #present: readonly string[] = []
  #listeners: readonly { readonly kind: string; readonly listener: NoteListener }[] = []
  #watchers: readonly { readonly listener: PeerListener }[] = []

  constructor(context: Context, roster: Roster) {
    this.#context = context
    this.#roster = roster
  }

  list(): string[] {
    return [...this.#present]
  }

  async member(peer: string): Promise<string | undefined> {
    const exchange = this.#roster.exchanges.get(peer)
    return (await exchange?.admitted().catch(() => false)) ? exchange!.memory.member : undefined
  }

  async send(peer: string, kind: string, data: Uint8Array): Promise<boolean> {
    if (typeof kind !== 'string' || kind.length > 100 || kind !== sentence(kind) || !(data instanceof Uint8Array)) {
      throw new HashloomError('ERR_INVALID', 'a message has a kind of up to 100 printable characters, and bytes')
    }
    if (data.length > MAX_OPAQUE) {
      throw new HashloomError('ERR_LIMIT', `a message has at most ${MAX_OPAQUE} bytes, not ${data.length}`)
    }
    return this.#roster.exchanges.get(peer)?.send(kind, new Uint8Array(data)) ?? false
  }

  listen(kind: string, listener: NoteListener): () => void {
    const added = { kind, listener }
    this.#listeners = [...this.#listeners, added]
    return () => {
      this.#listeners = this.#listeners.filter((other) => other !== added)
    }
  }

  onChange(listener: PeerListener): () => void {
    const added = { listener }
    this.#watchers = [...this.#watchers, added]
    return () => {
      this.#watchers = this.#watchers.filter((other) => other !== added)
    }
  }

  refresh(): void {
    for (const exchange of this.#roster.exchanges.values()) exchange.review()
  }

  /** Call it when the peer may have entered or left the list. */
  update(peer: string): void {
    const present = this.#roster.exchanges.get(peer)?.mutual === true
    if (present === this.#present.includes(peer)) return
    this.#present = present ? [...this.#present, peer] : this.#present.filter((other) => other !== peer)
    for (const { listener } of this.#watchers) this.#call(() => listener(peer, present))
  }

  /** The listeners are not waited for, so one of them may wait for a further message. */
  deliver(peer: string, { kind, data }: MessageOf<'note'>): void {
    for (const each of this.#listeners) if (each.kind === kind) this.#call(() => each.listener(data, peer))
  }

  #call(listener: () => unknown): void {
    new Promise((resolve) => resolve(listener())).catch((error) => this.#context.report(error))
  }
}
