import { HashloomError, hasCode, type PeerStream } from '@hashloom/interface'
import type { Shared } from '../context.ts'
import { Backoff, Bell, Flag, type Scope } from '../flow/scope.ts'
import type { Holding } from '../held/holding.ts'
import { Channel, isFault, unexpected } from '../stream/channel.ts'
import { decodeBody, encodeFrame, type MessageOf, TRUNK_PROTOCOL } from '../stream/frames.ts'
import { Trunk } from './trunk.ts'

type Greeting = MessageOf<'greet'>

/** One of our greetings, and the logs that have been added since. */
interface Greeted {
  readonly size: number
  readonly since: Set<Holding>
}

const randomAttempt = (): number => crypto.getRandomValues(new Uint32Array(1))[0]!

/** Keeps one trunk to a connected peer, whichever of the two opens it. */
export class Neighbour {
  readonly id: string
  readonly scope: Scope
  readonly since: number = performance.now()
  /** Why the last trunk broke, until there is another. */
  fault: unknown
  readonly #shared: Shared
  readonly #holdings: ReadonlyMap<string, Holding>
  readonly #changed = new Bell()
  readonly #nudged = new Flag()
  #trunk: Trunk | undefined
  /** The `attempt` that the peer greeted the trunk with. */
  #theirAttempt = 0
  /** In every greeting until a trunk ends, so that the peer can tell a stream that crossed its own from a new one. */
  #attempt = randomAttempt()
  #dial: Scope | undefined
  #greeted: Greeted | undefined
  /** When the attempt that is under way began. */
  #dialledAt: number | undefined

  constructor(id: string, scope: Scope, shared: Shared, holdings: ReadonlyMap<string, Holding>) {
    this.id = id
    this.scope = scope
    this.#shared = shared
    this.#holdings = holdings
  }

  /** Whether logs that both hold may be found at any moment. A peer that is silent for long is not waited for. */
  get unsettled(): boolean {
    const since = this.#trunk
      ? !this.#trunk.settled && Math.max(this.#trunk.heard, this.#trunk.askedAt)
      : this.#dialledAt
    return typeof since === 'number' && performance.now() - since < 4 * this.#shared.retryDelay
  }

  async settled(): Promise<void> {
    if (!this.unsettled) return
    await this.scope
      .within(async (scope) => {
        for (const changed = this.#changed.listen(scope); this.unsettled; ) {
          await changed.wait(scope, this.#shared.retryDelay)
        }
      })
      .catch(() => {})
  }

  add(holding: Holding): void {
    this.#trunk?.add(holding)
    this.#greeted?.since.add(holding)
  }

  remove(holding: Holding): void {
    this.#trunk?.remove(holding)
    this.#greeted?.since.delete(holding)
  }

  /** A trunk that has failed is worth another try now. */
  nudge(): void {
    this.#nudged.raise()
  }

  /** Opens a trunk whenever there is none. Resolves when the peer is gone, or has not spoken the protocol for a while. */
  async keep(): Promise<void> {
    const { network, retryDelay, timeout } = this.#shared
    const backoff = new Backoff(retryDelay)
    const changed = this.#changed.listen(this.scope)
    for (;;) {
      const began = performance.now()
      const failure = this.#trunk ? undefined : await this.#open().catch((error) => error)
      const gone = hasCode(failure, 'ERR_UNREACHABLE') && !network.peers?.().includes(this.id)
      // One that starts to speak it opens the trunk itself. Until then this is remembered, for the sake of other logs.
      if (hasCode(failure, 'ERR_UNSUPPORTED') || gone) {
        const until = performance.now() + (gone ? 0 : timeout)
        while (!this.#trunk && performance.now() < until) await changed.wait(this.scope, until - performance.now())
        if (!this.#trunk) return
      }
      while (this.#trunk) await changed.wait(this.scope)
      if (performance.now() - began > timeout) backoff.reset()
      const pause = backoff.next()
      await this.scope.sleep(Math.min(pause, retryDelay))
      await this.#nudged.wait(this.scope, pause - retryDelay)
    }
  }

  /** Takes a stream that the peer has opened. */
  accept(stream: PeerStream): Promise<void> {
    return this.scope.within(async (scope) => {
      const channel = new Channel(stream, scope, this.#shared.budget)
      const cancel = scope.after(this.#shared.timeout, () => scope.end())
      const theirs = await greetingOf(channel)
      // Of two streams that cross, the one that the lesser id has opened is kept. The other's opener ends it.
      const crossed = this.#trunk
        ? theirs.attempt === this.#theirAttempt
        : this.#greeted !== undefined && this.#shared.network.pubsub.id < this.id
      if (crossed) return scope.race(channel.frame(2).then((frame) => frame?.release()))
      cancel()
      this.#dial?.end()
      this.#trunk?.channel.scope.end()
      const ours = this.#greet(channel)
      await this.#run(channel, ours, theirs, ours.size < theirs.size)
    })
  }

  #open(): Promise<void> {
    const { network, budget, timeout } = this.#shared
    return this.scope.within(async (scope) => {
      this.#dial = scope
      this.#dialledAt = performance.now()
      scope.onEnd(() => {
        this.#dial = this.#dialledAt = undefined
        this.#changed.ring()
      })
      const silent = (): void => scope.end(new HashloomError('ERR_TIMEOUT', `no answer came for ${timeout} ms`))
      const cancel = scope.after(timeout, silent)
      const channel = new Channel(
        await network.streams!.open(this.id, TRUNK_PROTOCOL, { signal: scope.signal }),
        scope,
        budget,
      )
      scope.check()
      const ours = this.#greet(channel)
      const theirs = await greetingOf(channel).catch((error) => {
        if (isFault(error)) this.fault = error
        throw error
      })
      scope.check()
      cancel()
      await this.#run(channel, ours, theirs, ours.size <= theirs.size)
    })
  }

  #greet(channel: Channel): Greeted {
    // The number of binary digits is enough to choose who lists, and tells less than the count.
    const size = 32 - Math.clz32(this.#holdings.size)
    const greeted = { size, since: new Set<Holding>() }
    this.#greeted = greeted
    channel.scope.onEnd(() => {
      if (this.#greeted === greeted) this.#greeted = undefined
    })
    channel.write(encodeFrame({ type: 'greet', attempt: this.#attempt, size })).catch((error) => channel.fail(error))
    return greeted
  }

  async #run(channel: Channel, ours: Greeted, theirs: Greeting, lists: boolean): Promise<void> {
    const trunk = new Trunk(channel, this.#shared, this.#holdings, () => this.#changed.ring())
    this.#trunk = trunk
    this.#theirAttempt = theirs.attempt
    this.#greeted = this.#dialledAt = this.fault = undefined
    channel.scope.onEnd((reason) => {
      this.#trunk = undefined
      this.#attempt = randomAttempt()
      if (isFault(reason)) this.fault = reason
      this.#changed.ring()
    })
    this.#changed.ring()
    await trunk.run(lists, ours.since).catch((error) => channel.fail(error))
  }
}

async function greetingOf(channel: Channel): Promise<Greeting> {
  const frame = await channel.frame(2)
  frame?.release()
  if (!frame) throw new HashloomError('ERR_CLOSED', `${channel.peer} has ended the stream`)
  if (frame.type !== 'greet') throw unexpected({ type: frame.type ?? 'greet' })
  return decodeBody('greet', frame.body)
}
