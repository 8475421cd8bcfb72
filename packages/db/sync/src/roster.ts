import type { Context } from './context.ts'
import { Peer } from './peer.ts'
import { keepLink } from './stream/link.ts'
import { type Audience, Publisher } from './topic/publisher.ts'
import { Walker } from './walker.ts'

/** Peers that are heard only through others. Anybody can invent them, so only the latest are followed. */
const MAX_STRANGERS = 64

/** The peers of one log. */
export class Roster implements Audience {
  readonly publisher: Publisher
  readonly #context: Context
  readonly #peers = new Map<string, Peer>()
  readonly #walkers = new WeakMap<Peer, Walker>()
  /** Neighbours on the topic for announcements. */
  readonly #announcers = new Set<string>()

  constructor(context: Context) {
    this.#context = context
    this.publisher = new Publisher(context, this)
  }

  all(): Peer[] {
    return [...this.#peers.values()]
  }

  /** Makes the peer known, if it was not. */
  get(id: string): Peer {
    const peer = this.#peers.get(id) ?? new Peer(id, this.#context)
    if (peer.member) return peer
    peer.announces ||= this.#announcers.has(id)
    this.#peers.delete(id)
    const strangers = this.all().filter(({ member }) => !member)
    if (strangers.length >= MAX_STRANGERS) this.leave(strangers[0]!.id)
    this.#peers.set(id, peer)
    return peer
  }

  walker(peer: Peer): Walker {
    if (!this.#walkers.has(peer)) this.#walkers.set(peer, new Walker(this.#context, peer))
    return this.#walkers.get(peer)!
  }

  join(id: string): void {
    const context = this.#context
    const peer = this.get(id)
    if (peer.member || context.scope.ended) return
    peer.member = true
    void context.started.then(() => context.replica.emit('join', id))
    if (context.network.streams) {
      peer.link = 'trying'
      context.spawn(peer.scope, () => keepLink(context, peer, () => this.walker(peer), this.#linkWatcher(peer)))
    } else this.#greet()
    context.changed.ring()
  }

  #linkWatcher(peer: Peer): () => void {
    let greeted = false
    return () => {
      if (!greeted && peer.link !== 'orbitdb') this.#greet()
      greeted = true
      this.#context.changed.ring()
    }
  }

  /** For a peer that no stream reaches. */
  #greet(): void {
    this.publisher.repeat()
    this.publisher.ask()
  }

  leave(id: string): void {
    const peer = this.#peers.get(id)
    if (!peer) return
    this.#peers.delete(id)
    peer.scope.end()
    if (peer.member) void this.#context.started.then(() => this.#context.replica.emit('leave', id))
    this.#context.changed.ring()
  }

  nudge(id: string): void {
    this.#peers.get(id)?.asked.raise()
  }

  announcer(id: string, present: boolean): void {
    const peer = this.#peers.get(id)
    if (peer) peer.announces = present
    if (present) this.#announcers.add(id)
    else this.#announcers.delete(id)
    if (present && (!this.#context.network.streams || peer?.link === 'none')) this.publisher.ask()
    this.#context.changed.ring()
  }

  /** Asks every peer for its heads, and returns the ticket that the answers will name. */
  ask(): number {
    this.#context.ticket++
    for (const peer of this.#peers.values()) peer.asked.raise()
    this.publisher.ask()
    return this.#context.ticket
  }

  // Without streams, the list of subscribers may come from polling, and be late.

  forEntries(): boolean {
    return !this.#context.network.streams || this.all().some(({ member, link }) => member && link !== 'hashloom')
  }

  forAnnouncements(): boolean {
    if (!this.#context.network.streams) return true
    return this.all().some(({ member, announces, link, trouble }) => {
      return member && announces && (link === 'none' || (link === 'trying' && trouble !== undefined))
    })
  }
}
