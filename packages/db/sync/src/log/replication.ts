import {
  type ContentKeeper,
  HashloomError,
  messageOf,
  type Replica,
  type ReplicaChange,
  type ReplicationHooks,
  type ReplicationStatus,
  type SyncedOptions,
} from '@hashloom/interface'
import type { Context, Shared } from '../context.ts'
import { Exchange, type ExchangeListener } from '../exchange/exchange.ts'
import type { Chore } from '../flow/chore.ts'
import { Precedence } from '../flow/precedence.ts'
import { Bell, Scope } from '../flow/scope.ts'
import type { Pairing, Summary } from '../held/pairing.ts'
import { type Channel, isFault } from '../stream/channel.ts'
import type { MessageOf } from '../stream/frames.ts'
import { lead } from '../stream/single.ts'
import { Presence } from '../topic/presence.ts'
import { Notes } from './notes.ts'
import type { Peer } from './peer.ts'
import type { Place } from './place.ts'
import { Progress } from './progress.ts'
import { recovery } from './recovery.ts'
import { Roster } from './roster.ts'
import { statusOf } from './status.ts'
import { synced } from './synced.ts'

/** The replication of one open log. */
export class LogReplication implements ExchangeListener {
  readonly peers: Notes
  readonly #context: Context
  readonly #roster: Roster
  /** A guarded log has none: it is on no topic. */
  readonly #presence: Presence | undefined
  readonly #tasks = new Set<Promise<void>>()
  /** One stream for each follower that has one for this log alone: a new one replaces the old. */
  #followers: Map<string, Channel> | undefined
  #recovery: Chore | undefined
  #waiters = 0
  #lastError: string | undefined

  constructor(shared: Shared, replica: Replica, hooks: ReplicationHooks | undefined, place: Place) {
    const started = new Promise<void>((resolve) => setTimeout(resolve))
    const context: Context = {
      ...shared,
      replica,
      hooks,
      keeper: undefined,
      scope: new Scope(),
      started,
      progress: new Progress(replica, started),
      downloads: new Precedence(4 * shared.retryDelay),
      walks: new Precedence(2 * shared.retryDelay),
      changed: new Bell(),
      ticket: shared.nextTicket(),
      staged: () => this.#recover(),
      spawn: (scope, task) => this.#spawn(scope, task),
      report: (error, peer) => this.#report(error, peer),
    }
    this.#context = context
    this.#roster = new Roster(context, place, () => this.reviewTopics())
    this.#presence = hooks?.guard ? undefined : new Presence(context, this.#roster)
    this.peers = new Notes(context, this.#roster)
    const stop = hooks?.start?.(this.peers)
    if (typeof stop === 'function') context.scope.onEnd(() => stop())
    context.scope.onEnd(replica.onChange((change) => this.#changed(change)))
  }

  get guarded(): boolean {
    return this.#presence === undefined
  }

  /** Whether closing the log now would cut something short. */
  get busy(): boolean {
    if (this.#presence?.busy || this.#followers?.size || this.#recovery?.running) return true
    return [...this.#roster.exchanges.values()].some(({ busy }) => busy)
  }

  /** Whether its keeper has content to get. */
  async fetching(): Promise<boolean> {
    try {
      return ((await this.#context.keeper?.report())?.lacking ?? 0) > 0
    } catch (error) {
      this.#report(error)
      return false
    }
  }

  /** `list` lets peers find the log. Waits for nothing beyond this process. */
  async start(list: () => Promise<void>): Promise<void> {
    await list()
    this.reviewTopics()
    this.#spawn(this.#context.scope, async () => {
      const { replica } = this.#context
      if ((await replica.stat()).staged > 0) this.#recover()
    })
  }

  async summary(): Promise<Summary> {
    const { replica, keeper } = this.#context
    const [{ length }, heads] = [await replica.stat(), await replica.heads()]
    return { heads: heads.join(), length, shown: !this.guarded && keeper === undefined }
  }

  reviewTopics(): void {
    this.#presence?.review()
  }

  pair(pairing: Pairing): void {
    const context = this.#context
    const peer = this.#roster.get(pairing.peer)
    const scope = peer.scope.child()
    const exchange = new Exchange(context, peer, pairing.line(scope), pairing.memory, this)
    pairing.exchange = exchange
    scope.onEnd(() => {
      pairing.exchange = undefined
    })
    this.#roster.pair(exchange)
    this.peers.update(peer.id)
    if (this.#waiters > 0 || pairing.memory.told === undefined) exchange.ask()
    // The log may have changed while it was closed, or while its heads were being compared.
    this.#spawn(scope, async () => {
      if ((await context.replica.heads()).join() !== pairing.memory.told) exchange.changed()
    })
  }

  unpair({ exchange }: Pairing, reason: Error | undefined): void {
    if (!exchange) return
    if (reason && isFault(reason)) this.#report(reason, exchange.peer.id)
    exchange.line.scope.end(reason)
    this.#roster.unpair(exchange)
    this.peers.update(exchange.peer.id)
  }

  standingChanged(peer: Peer): void {
    this.#roster.update(peer)
    this.peers.update(peer.id)
  }

  used(): void {
    this.#roster.place.usedAt = performance.now()
  }

  note(peer: Peer, note: MessageOf<'note'>): void {
    this.peers.deliver(peer.id, note)
  }

  keep(keeper: ContentKeeper): () => void {
    const context = this.#context
    const tell = (): void => {
      for (const exchange of this.#roster.exchanges.values()) exchange.changed()
    }
    const scope = context.scope.child()
    context.keeper = keeper
    scope.onEnd(keeper.onChange(tell))
    for (const exchange of this.#roster.exchanges.values()) exchange.keeping()
    // A report that lacks nothing goes with the next heads. Sent now, it would open the log at each peer that serves it.
    this.#spawn(scope, async () => {
      const { lacking, problem } = await keeper.report()
      if (lacking > 0 || problem) tell()
    })
    return () => {
      scope.end()
      if (context.keeper === keeper) context.keeper = undefined
    }
  }

  /** Serves a follower that has named this log on a stream of its own. */
  async serve(channel: Channel, ticket: number): Promise<void> {
    const { peer, scope } = channel
    this.#followers ??= new Map()
    this.#followers.get(peer)?.scope.end()
    this.#followers.set(peer, channel)
    scope.onEnd(this.#context.scope.onEnd((reason) => scope.end(reason)))
    // It has the log open, so a stream that has failed is worth another try now.
    this.#roster.nudge(peer)
    try {
      await lead(this.#context, channel, ticket)
    } catch (error) {
      if (isFault(error)) this.#report(error, peer)
    } finally {
      if (this.#followers.get(peer) === channel) this.#followers.delete(peer)
    }
  }

  async synced(options?: SyncedOptions): Promise<void> {
    this.#waiters++
    try {
      const finding = (by: number): boolean =>
        this.#presence?.undecided === true || this.#roster.place.holder.unsettled(by)
      await synced(this.#context, this.#roster, finding, options)
    } finally {
      this.#waiters--
    }
  }

  status(): Promise<ReplicationStatus> {
    return statusOf(this.#context, this.#roster, this.#lastError)
  }

  /** The figures of the status, without its cost where the log is level with its peers. */
  async backlog(): Promise<{ readonly pending: number; readonly unsent: number; readonly lag: number }> {
    const { replica, progress } = this.#context
    const { length, staged } = await replica.stat()
    const level =
      staged === 0 &&
      progress.behindSince === undefined &&
      this.#roster.all().every((peer) => (peer.length ?? length) === length)
    const { pending = 0, unsent = 0 } = level ? {} : await this.status()
    return {
      pending,
      unsent,
      lag: pending > 0 ? Math.round(performance.now() - (progress.behindSince ?? performance.now())) : 0,
    }
  }

  async close(): Promise<void> {
    const { scope, replica } = this.#context
    scope.end(new HashloomError('ERR_CLOSED', `${replica.address} is closed`))
    const paired = [...this.#roster.exchanges.keys()]
    this.#roster.exchanges.clear()
    for (const peer of paired) this.peers.update(peer)
    while (this.#tasks.size > 0) await Promise.all(this.#tasks)
  }

  #changed(change: ReplicaChange): void {
    const { progress, changed } = this.#context
    this.#roster.place.changed()
    if (change.source === 'merge') progress.merged(change)
    for (const exchange of this.#roster.exchanges.values()) exchange.changed(change)
    this.#roster.publisher?.changed()
    changed.ring()
  }

  #recover(): void {
    // Asking the block store would name the entries of a guarded log to every neighbour.
    if (this.guarded) return
    this.#recovery ??= recovery(this.#context)
    this.#recovery.request()
  }

  #spawn(scope: Scope, task: () => Promise<unknown>): void {
    const done: Promise<void> = task()
      .catch((error) => scope.ended || this.#report(error))
      .then(() => void this.#tasks.delete(done))
    this.#tasks.add(done)
  }

  #report(cause: unknown, peer?: string): void {
    const message = peer === undefined ? messageOf(cause) : `from ${peer}: ${messageOf(cause)}`
    // A retry that fails the same way is no news.
    if (this.#context.scope.ended || message === this.#lastError) return
    this.#lastError = message
    const code = cause instanceof HashloomError ? cause.code : 'ERR_NETWORK'
    this.#context.replica.emit('error', new HashloomError(code, message, { cause }))
  }
}
