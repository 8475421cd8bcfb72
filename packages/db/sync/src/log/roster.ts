import type { Context } from '../context.ts'
import type { Exchange } from '../exchange/exchange.ts'
import type { Scope } from '../flow/scope.ts'
import { keepStream } from '../stream/fallback.ts'
import type { Audience, Publisher } from '../topic/publisher.ts'
import { Peer } from './peer.ts'
import type { Place } from './place.ts'
import { Walker } from './walker.ts'

/** Peers that are heard only through others. Anybody can invent them, so only the latest are followed. */
const MAX_STRANGERS = 64

/** What there is only while the log is on its topics. */
interface Topics {
  readonly publisher: Publisher
  readonly walkers: WeakMap<Peer, Walker>
  /** Neighbours on the topic for announcements. */
  readonly announcers: Set<string>
  /** Of each stream for this log alone. */
  readonly streams: Map<Peer, Scope>
}

/** The peers of one log, and the way by which each is reached. */
export class Roster implements Audience {
  readonly place: Place
  /** With the peers that the stream for all logs reaches. */
  readonly exchanges: Map<string, Exchange> = new Map()
  readonly #context: Context
  readonly #peers = new Map<string, Peer>()
  readonly #subscribersChanged: () => void
  #topics: Topics | undefined

  /** `subscribersChanged` is called when the topics may have lost their last neighbour in need, or gained one. */
  constructor(context: Context, place: Place, subscribersChanged: () => void) {
    this.place = place
    this.#context = context
    this.#subscribersChanged = subscribersChanged
  }

  get publisher(): Publisher | undefined {
    return this.#topics?.publisher
  }

  all(): Peer[] {
    return [...this.#peers.values()]
  }

  isPaired(id: string): boolean {
    return this.exchanges.has(id)
  }

  /** Makes the peer known, if it was not. */
  get(id: string): Peer {
    const peer = this.#peers.get(id) ?? new Peer(id, this.#context)
    const isStranger = ({ id, subscribed }: Peer): boolean => !subscribed && !this.isPaired(id)
    if (this.#peers.has(id) && !isStranger(peer)) return peer
    peer.announces ||= this.#topics?.announcers.has(id) === true
    this.#peers.delete(id)
    const strangers = this.#topics ? this.all().filter(isStranger) : []
    if (strangers.length >= MAX_STRANGERS) this.#forget(strangers[0]!)
    this.#peers.set(id, peer)
    return peer
  }

  walker(peer: Peer): Walker {
    const walker = this.#topics?.walkers.get(peer) ?? new Walker(this.#context, peer)
    this.#topics?.walkers.set(peer, walker)
    return walker
  }

  pair(exchange: Exchange): void {
    const { peer } = exchange
    this.exchanges.set(peer.id, exchange)
    this.#topics?.streams.get(peer)?.end()
    peer.link = 'hashloom'
    peer.trouble = undefined
    this.update(peer)
    if (this.#topics) this.#subscribersChanged()
  }

  unpair({ peer }: Exchange): void {
    this.exchanges.delete(peer.id)
    peer.refusal = peer.declined = peer.content = undefined
    if (peer.subscribed) this.#fallBack(peer)
    else this.#forget(peer)
    this.#subscribersChanged()
  }

  /** Raises `join` or `leave` if the peer's standing has changed. */
  update(peer: Peer): void {
    const { replica, started, changed, scope } = this.#context
    const member = this.exchanges.get(peer.id)?.trusted ?? peer.subscribed
    if (member !== peer.member && !scope.ended)
      void started.then(() => replica.emit(member ? 'join' : 'leave', peer.id))
    peer.member = member
    changed.ring()
  }

  enterTopics(publisher: Publisher, scope: Scope): void {
    this.#topics = { publisher, walkers: new WeakMap(), announcers: new Set(), streams: new Map() }
    scope.onEnd(() => {
      this.#topics = undefined
      for (const peer of this.all()) {
        peer.subscribed = peer.announces = false
        if (!this.isPaired(peer.id)) this.#forget(peer)
      }
    })
  }

  subscribed(id: string): void {
    const peer = this.get(id)
    if (peer.subscribed) return
    peer.subscribed = true
    this.update(peer)
    if (!this.#context.network.streams) this.#greet()
    else if (!this.isPaired(id)) this.#fallBack(peer)
  }

  unsubscribed(id: string): void {
    const peer = this.#peers.get(id)
    if (!peer) return
    peer.subscribed = false
    if (!this.isPaired(id)) this.#forget(peer)
    this.#subscribersChanged()
  }

  /** For a neighbour on the topic that the stream for all logs does not reach, unless that is about to change. */
  #fallBack(peer: Peer): void {
    const context = this.#context
    const { streams } = this.#topics!
    const scope = peer.scope.child()
    streams.set(peer, scope)
    scope.onEnd(() => streams.delete(peer))
    peer.link = 'trying'
    let greeted = false
    const linkChanged = (): void => {
      if (!greeted && peer.link !== 'orbitdb') this.#greet()
      greeted = true
      context.changed.ring()
    }
    context.spawn(scope, async () => {
      await scope.race(this.place.holder.settled(peer.id))
      await keepStream(context, peer, scope, () => this.walker(peer), linkChanged)
    })
  }

  /** For a peer that no stream reaches. */
  #greet(): void {
    this.publisher?.repeat()
    this.publisher?.ask()
  }

  #forget(peer: Peer): void {
    this.#peers.delete(peer.id)
    peer.subscribed = false
    peer.scope.end()
    this.update(peer)
  }

  nudge(id: string): void {
    this.#peers.get(id)?.asked.raise()
  }

  announcer(id: string, present: boolean): void {
    const peer = this.#peers.get(id)
    if (peer) peer.announces = present
    if (present) this.#topics?.announcers.add(id)
    else this.#topics?.announcers.delete(id)
    if (present && (!this.#context.network.streams || peer?.link === 'none')) this.publisher?.ask()
    this.#context.changed.ring()
  }

  /** Asks every peer for its heads, and returns the ticket that the answers will name. */
  ask(): number {
    this.#context.ticket = this.#context.nextTicket()
    for (const peer of this.#peers.values()) peer.asked.raise()
    for (const exchange of this.exchanges.values()) exchange.ask()
    this.publisher?.ask()
    this.place.holder.nudge()
    return this.#context.ticket
  }

  // Without streams, the list of subscribers may come from polling, and be late.

  forEntries(): boolean {
    return (
      !this.#context.network.streams || this.all().some(({ subscribed, link }) => subscribed && link !== 'hashloom')
    )
  }

  forAnnouncements(): boolean {
    if (!this.#context.network.streams) return true
    return this.all().some(({ subscribed, announces, link, trouble }) => {
      return subscribed && announces && (link === 'none' || (link === 'trying' && trouble !== undefined))
    })
  }
}
