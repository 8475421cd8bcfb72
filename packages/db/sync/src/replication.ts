import {
  HashloomError,
  messageOf,
  type PeerStream,
  type Replica,
  type Replication,
  type ReplicationStatus,
  type SyncedOptions,
} from '@hashloom/interface'
import type { Context, Shared } from './context.ts'
import { Precedence } from './flow/precedence.ts'
import { Bell, Scope } from './flow/scope.ts'
import { Progress } from './progress.ts'
import { recover } from './recovery.ts'
import { Roster } from './roster.ts'
import { statusOf } from './status.ts'
import type { Channel } from './stream/channel.ts'
import { isFault } from './stream/link.ts'
import { exchangeHeads, headsProtocol } from './stream/orbitdb.ts'
import { serve } from './stream/serve.ts'
import { synced } from './synced.ts'
import { listen } from './topic/listen.ts'

/** The replication of one open log. */
export class LogReplication implements Replication {
  readonly #context: Context
  readonly #roster: Roster
  readonly #tasks = new Set<Promise<void>>()
  /** One stream for each follower: a new one replaces the old. */
  readonly #followers = new Map<string, Channel>()
  #lastError: string | undefined

  constructor(shared: Shared, replica: Replica) {
    this.#context = {
      ...shared,
      replica,
      scope: new Scope(),
      started: new Promise((resolve) => setTimeout(resolve)),
      progress: new Progress(replica),
      downloads: new Precedence(4 * shared.retryDelay),
      walks: new Precedence(2 * shared.retryDelay),
      changed: new Bell(),
      staged: new Bell(),
      ticket: 1,
      spawn: (scope, task) => this.#spawn(scope, task),
      report: (error, peer) => this.#report(error, peer),
    }
    this.#roster = new Roster(this.#context)
  }

  /** Waits for nothing beyond this process. */
  async start(): Promise<void> {
    const context = this.#context
    const { replica, scope, network } = context
    const { publisher } = this.#roster
    const stop = await network.streams?.handle(headsProtocol(replica.address), (stream) => this.#serveOrbitDb(stream))
    this.#spawn(scope, () => new Promise((resolve) => scope.onEnd(resolve)).then(stop))
    scope.onEnd(
      replica.onChange((change) => {
        if (change.source === 'merge') context.progress.merged(change)
        publisher.changed()
        context.changed.ring()
      }),
    )
    this.#spawn(scope, () => context.started.then(() => publisher.run()))
    this.#spawn(scope, () => recover(context))
    this.#spawn(scope, () => listen(context, this.#roster, publisher))
  }

  /** Serves a follower that has named this log. */
  async serve(channel: Channel, ticket: number): Promise<void> {
    const { peer, scope } = channel
    this.#followers.get(peer)?.scope.end()
    this.#followers.set(peer, channel)
    scope.onEnd(this.#context.scope.onEnd((reason) => scope.end(reason)))
    // It has the log open, so a link that has failed is worth another try now.
    this.#roster.nudge(peer)
    try {
      await serve(this.#context, channel, ticket)
    } catch (error) {
      if (isFault(error)) this.#report(error, peer)
    } finally {
      if (this.#followers.get(peer) === channel) this.#followers.delete(peer)
    }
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
      if (isFault(error)) this.#report(error, peer.id)
    }
  }

  synced(options?: SyncedOptions): Promise<void> {
    return synced(this.#context, this.#roster, options)
  }

  status(): Promise<ReplicationStatus> {
    return statusOf(this.#context, this.#roster.all(), this.#lastError)
  }

  async close(): Promise<void> {
    const { scope, replica } = this.#context
    scope.end(new HashloomError('ERR_CLOSED', `${replica.address} is closed`))
    while (this.#tasks.size > 0) await Promise.all(this.#tasks)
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
