import type { PeerStream } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { Chore } from '../flow/chore.ts'
import type { Scope } from '../flow/scope.ts'
import type { Roster } from '../log/roster.ts'
import { isFault } from '../stream/channel.ts'
import { exchangeHeads, headsProtocol } from '../stream/orbitdb.ts'
import { listen } from './listen.ts'
import { Publisher } from './publisher.ts'

/**
 * Keeps a log on its topics, and serves OrbitDB's protocol for it, while a neighbour is there that the stream for all
 * logs does not reach. Each topic costs on every heartbeat of gossipsub, and names the database to every neighbour.
 */
export class Presence {
  readonly #context: Context
  readonly #roster: Roster
  readonly #reviewing: Chore
  #joined: { readonly scope: Scope; readonly left: Promise<unknown> } | undefined

  constructor(context: Context, roster: Roster) {
    this.#context = context
    this.#roster = roster
    this.#reviewing = new Chore(context, context.scope, () => this.#review())
  }

  get busy(): boolean {
    return this.#joined !== undefined || this.#reviewing.busy
  }

  /** Whether it may be about to join. */
  get undecided(): boolean {
    return this.#joined === undefined && this.#reviewing.running
  }

  review(): void {
    this.#reviewing.request()
  }

  async #review(): Promise<void> {
    const needed = await this.#needed()
    this.#context.scope.check()
    if (needed && !this.#joined) await this.#join()
    else if (!needed && this.#joined) {
      const { scope, left } = this.#joined
      scope.end()
      await left
      this.#joined = undefined
    }
    this.#context.changed.ring()
  }

  async #needed(): Promise<boolean> {
    const { network, replica, lazyTopics } = this.#context
    if (!lazyTopics) return true
    for (const id of await network.pubsub.subscribers(replica.address)) {
      await this.#roster.place.holder.settled(id)
      if (!this.#roster.isPaired(id)) return true
    }
    return false
  }

  async #join(): Promise<void> {
    const context = this.#context
    const roster = this.#roster
    // First, since OrbitDB opens its stream as soon as it sees the subscription.
    const unhandle = await context.network.streams?.handle(headsProtocol(context.replica.address), (stream) =>
      this.#serveOrbitDb(stream),
    )
    const scope = context.scope.child()
    const publisher = new Publisher(context, roster)
    roster.enterTopics(publisher, scope)
    const left = listen(context, scope, roster, publisher).finally(unhandle)
    this.#joined = { scope, left }
    context.spawn(scope, () => left)
    context.spawn(scope, () => context.started.then(() => publisher.run(scope)))
  }

  async #serveOrbitDb(stream: PeerStream): Promise<void> {
    const context = this.#context
    const { ticket } = context
    const peer = this.#roster.get(stream.peer)
    try {
      const [newest] = await context.replica.heads()
      const heads = await exchangeHeads(context, peer, stream, newest)
      this.#roster.walker(peer).replace(heads, peer.link === 'orbitdb' ? 0 : ticket)
    } catch (error) {
      stream.abort()
      if (isFault(error)) context.report(error, peer.id)
    }
  }
}
