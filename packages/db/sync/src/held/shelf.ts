import { messageOf, type PeerStream } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import type { Shared } from '../context.ts'
import { Scope } from '../flow/scope.ts'
import type { SyncSummary } from '../served.ts'
import { Channel } from '../stream/channel.ts'
import { PROTOCOL, TRUNK_PROTOCOL } from '../stream/frames.ts'
import { Neighbour } from '../trunk/neighbour.ts'
import { keyOf, tagFor } from '../trunk/tags.ts'
import { type Holder, Holding } from './holding.ts'
import { Waker } from './waker.ts'

/** All the logs of a node, and its neighbours. It uses the network exactly while it has a log. */
export class Shelf implements Holder {
  readonly waker: Waker
  readonly #shared: Shared
  readonly #byAddress = new Map<string, Holding>()
  /** Those that peers can find, by key. */
  readonly #listed = new Map<string, Holding>()
  readonly #neighbours = new Map<string, Neighbour>()
  readonly #inTurn = turns()
  #serving: { readonly scope: Scope; readonly stops: (() => Promise<void>)[] } | undefined

  constructor(shared: Shared, maxOpen: number) {
    this.#shared = shared
    this.waker = new Waker(maxOpen, shared.retryDelay)
  }

  get(address: string): Holding | undefined {
    return this.#byAddress.get(address)
  }

  async summary(): Promise<SyncSummary> {
    const sums = { databases: this.#listed.size, open: 0, behind: 0, pending: 0, unsent: 0, lag: 0 }
    for (const holding of [...this.#listed.values()]) {
      // It may be closed while this runs.
      const backlog = await holding.open?.backlog().catch(() => undefined)
      if (!backlog) continue
      sums.open++
      sums.behind += Math.sign(backlog.pending)
      sums.pending += backlog.pending
      sums.unsent += backlog.unsent
      sums.lag = Math.max(sums.lag, backlog.lag)
    }
    return sums
  }

  /** Makes the holding if there is none. */
  hold(address: string): Holding {
    const holding =
      this.#byAddress.get(address) ?? new Holding(address, keyOf(tagFor(this.#shared.network.pubsub.id, address)), this)
    this.#byAddress.set(address, holding)
    return holding
  }

  /** Lets peers find it. */
  async list(holding: Holding): Promise<void> {
    if (!this.#listed.has(holding.key)) {
      this.#listed.set(holding.key, holding)
      holding.stopSeeking = this.#shared.network.rendezvous?.(holding.address, { topic: holding.unguarded })
      for (const neighbour of this.#neighbours.values()) neighbour.add(holding)
    }
    await this.#adjust()
  }

  /** Tells the peers that it is gone, and forgets it unless it is open or served. */
  async unlist(holding: Holding): Promise<void> {
    if (this.#listed.get(holding.key) === holding) {
      this.#listed.delete(holding.key)
      holding.stopSeeking?.()
      for (const neighbour of this.#neighbours.values()) neighbour.remove(holding)
    }
    if (!holding.open && !holding.closed && this.get(holding.address) === holding)
      this.#byAddress.delete(holding.address)
    await this.#adjust()
  }

  /** Opens a log that is served if a neighbour is on its topic, and needs it there. */
  async wakeForTopic(holding: Holding): Promise<void> {
    if (holding.open) return holding.open.reviewTopics()
    if (!this.#shared.lazyTopics) return holding.wake()
    const subscribers = await this.#shared.network.pubsub.subscribers(holding.address)
    for (const peer of subscribers) await this.settled(peer)
    if (subscribers.some((peer) => !holding.pairings.has(peer)) && this.#listed.has(holding.key)) await holding.wake()
  }

  wake(holding: Holding): Promise<void> {
    return this.waker.wake(holding)
  }

  async settled(peer: string): Promise<void> {
    await this.#reach(peer)?.settled()
  }

  unsettled(by: number): boolean {
    for (const neighbour of this.#neighbours.values()) if (neighbour.since <= by && neighbour.unsettled) return true
    return false
  }

  nudge(): void {
    for (const neighbour of this.#neighbours.values()) neighbour.nudge()
  }

  fault(): string | undefined {
    const failed = [...this.#neighbours.values()].find(({ fault }) => fault !== undefined)
    return failed && `the stream to ${failed.id} failed: ${messageOf(failed.fault)}`
  }

  #reach(id: string): Neighbour | undefined {
    const known = this.#neighbours.get(id)
    if (known || !this.#serving || !this.#shared.network.streams) return known
    const neighbour = new Neighbour(id, this.#serving.scope.child(), this.#shared, this.#listed)
    this.#neighbours.set(id, neighbour)
    neighbour.scope.onEnd(() => this.#neighbours.delete(id))
    const end = (): void => neighbour.scope.end()
    neighbour.keep().then(end, end)
    return neighbour
  }

  #adjust(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#listed.size === 0) await this.#stop()
      else if (!this.#serving) await this.#start()
    })
  }

  async #start(): Promise<void> {
    const { network } = this.#shared
    const { streams } = network
    const [scope, stops] = [new Scope(), [] as (() => Promise<void>)[]]
    this.#serving = { scope, stops }
    if (!streams) return
    try {
      stops.push(await streams.handle(PROTOCOL, (stream) => this.#acceptSingle(stream, scope)))
      stops.push(await streams.handle(TRUNK_PROTOCOL, (stream) => this.#acceptTrunk(stream)))
    } catch (error) {
      await this.#stop()
      throw error
    }
    const listeners = [
      network.onPeer?.(({ type, peer }) => {
        if (type === 'connect') this.#reach(peer)?.nudge()
        else this.#neighbours.get(peer)?.scope.end()
      }),
      network.pubsub.onSubscriber?.((topic) => {
        const holding = this.get(topic)
        // A log that cannot be opened stays off its topics, which is all that such a peer can be told.
        if (holding && this.#listed.has(holding.key)) this.wakeForTopic(holding).catch(() => {})
      }),
    ]
    for (const stop of listeners) if (stop) scope.onEnd(stop)
    for (const peer of network.peers?.() ?? []) this.#reach(peer)
  }

  async #stop(): Promise<void> {
    const serving = this.#serving
    this.#serving = undefined
    serving?.scope.end()
    await Promise.all(serving?.stops.map((stop) => stop()) ?? [])
  }

  async #acceptTrunk(stream: PeerStream): Promise<void> {
    const neighbour = this.#reach(stream.peer)
    // Each failure has ended the stream, and the neighbour has noted those that matter.
    if (neighbour) await neighbour.accept(stream).catch(() => {})
    stream.abort()
  }

  #acceptSingle(stream: PeerStream, parent: Scope): Promise<void> {
    return parent.within(async (scope) => {
      const channel = new Channel(stream, scope, this.#shared.budget)
      const cancel = scope.after(this.#shared.timeout, () => scope.end())
      const hello = await channel.next()
      if (hello?.type !== 'hello') return
      const replication = this.get(hello.address)?.open
      if (replication && !replication.guarded) {
        cancel()
        return replication.serve(channel, hello.ticket)
      }
      await channel.send({ type: 'absent' })
      // An abort now could overtake the frame. The follower ends the stream.
      while (await channel.next());
    })
  }
}
