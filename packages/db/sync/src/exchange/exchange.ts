import type { ReplicaChange } from '@hashloom/interface'
import { turns } from '@hashloom/tasks'
import type { Context } from '../context.ts'
import type { Peer } from '../log/peer.ts'
import type { Fault, Message, MessageOf } from '../stream/frames.ts'
import { type Counterpart, Follower } from './follow.ts'
import { type Credentials, Gate, type GateListener } from './gate.ts'
import { type Audience, Leader } from './lead.ts'
import type { Line } from './line.ts'

/** What is remembered of one peer while a log that is served is closed. */
export interface Memory extends Credentials {
  /** The heads that it knows us to have, joined. Undefined once it has been told that the log cannot be opened. */
  told: string | undefined
  /** The length of its log. */
  length?: number | undefined
  /** Whether it has let this node read, or why not. */
  serves?: true | Fault
}

/** What an exchange tells the log's replication. */
export interface ExchangeListener {
  /** The peer may have gained or lost its pass, or this node its own. */
  standingChanged(peer: Peer): void
  /** The peer has sent something. */
  used(): void
  note(peer: Peer, note: MessageOf<'note'>): void
}

/** Both directions of one log with one peer, on the stream that all logs share. */
export class Exchange implements Audience, Counterpart, GateListener {
  readonly peer: Peer
  readonly line: Line
  readonly memory: Memory
  declined: Fault | undefined
  readonly #context: Context
  readonly #listener: ExchangeListener
  readonly #follower: Follower
  readonly #leader: Leader
  readonly #gate: Gate | undefined
  #sending: ReturnType<typeof turns> | undefined
  #hearing: ReturnType<typeof turns> | undefined

  constructor(context: Context, peer: Peer, line: Line, memory: Memory, listener: ExchangeListener) {
    this.peer = peer
    this.line = line
    this.memory = memory
    this.#context = context
    this.#listener = listener
    this.#follower = new Follower(context, peer, line, this)
    this.#leader = new Leader(context, line, this)
    const guard = context.hooks?.guard
    this.#gate = guard && new Gate(context, guard, line, memory, this)
    peer.length = memory.length
    peer.refusal = memory.serves === true ? undefined : memory.serves
  }

  get busy(): boolean {
    return this.#follower.busy || this.#leader.busy || this.#gate?.busy === true
  }

  /** Whether the peer may read here, as far as is known. */
  get trusted(): boolean {
    return !this.#gate || this.memory.member !== undefined
  }

  /** Whether each may read the other's log, as far as is known. */
  get mutual(): boolean {
    return !this.#gate || (this.trusted && this.memory.serves === true)
  }

  get refused(): boolean {
    return this.peer.refusal !== undefined
  }

  async admitted(): Promise<boolean> {
    return this.#gate?.admitted() ?? true
  }

  async followed(): Promise<boolean> {
    const followed = (await this.admitted()) || ((await this.#context.hooks?.guard?.takesFromAnybody?.()) ?? true)
    this.peer.ignored = !followed
    return followed
  }

  /** Has both sides announce their heads. Resolves when what that set off is over, or has gone on for a while. */
  async meet(): Promise<void> {
    const { changed, retryDelay } = this.#context
    this.ask()
    this.#leader.changed()
    const deadline = performance.now() + 4 * retryDelay
    await this.line.scope.within(async (scope) => {
      const flag = changed.listen(scope)
      while (this.#follower.active && performance.now() < deadline) await flag.wait(scope, retryDelay / 10)
    })
  }

  ask(): void {
    this.#gate?.start()
    this.#follower.ask()
  }

  /** The log has changed, or the report of its keeper. */
  changed(change?: ReplicaChange): void {
    if (change) this.#gate?.changed()
    this.#leader.changed(change)
  }

  keeping(): void {
    this.#leader.keeping()
  }

  arriving(): void {
    this.#follower.arriving()
  }

  review(): void {
    this.#gate?.changed()
    this.#follower.review()
  }

  receive(message: Message, release: () => void): void {
    this.#listener.used()
    if (message.type === 'note') {
      this.#hear(message, release)
      return
    }
    if (message.type === 'challenge' || message.type === 'proof') this.#gate?.receive(message)
    else if (message.type === 'refused') this.#refusedBy(message)
    else if (!this.#leader.receive(message)) {
      // A reply that nobody waits for is no fault here: it may be to a log that has been closed and opened since.
      this.#follower.receive(message, release)
      if (message.type === 'heads') this.#served(true)
      return
    }
    if (message.type === 'ask') this.#follower.retry()
    release()
  }

  /** Resolves to false if the peer may not read here. */
  send(kind: string, data: Uint8Array): Promise<boolean> {
    this.#sending ??= turns()
    return this.#sending(async () => {
      if (!(await this.admitted())) return false
      await this.line.send({ type: 'note', kind, data })
      return true
    }).catch((error) => (this.line.scope.ended ? false : Promise.reject(error)))
  }

  decline(fault: Fault | undefined): void {
    if (fault?.reason === this.declined?.reason) return
    this.declined = fault
    this.#leader.changed()
  }

  announced(heads: readonly string[]): void {
    this.memory.told = heads.join()
  }

  passed(present: boolean): void {
    if (present) {
      this.#leader.changed()
      this.#follower.review()
    }
    this.#listener.standingChanged(this.peer)
  }

  #served(serves: true | Fault): void {
    this.memory.length = this.peer.length
    if (this.memory.serves === serves) return
    this.memory.serves = serves
    this.#listener.standingChanged(this.peer)
  }

  #refusedBy({ code, reason, blocks }: MessageOf<'refused'>): void {
    const guard = this.#context.hooks?.guard
    this.peer.refusal = { code, reason }
    this.#follower.refused()
    this.#served(this.peer.refusal)
    if (code !== 'ERR_DENIED' || !guard) return
    // Our log may have changed since the proof was made. The peer does not repeat a refusal, so this ends.
    this.#gate!.changed()
    this.#context.spawn(this.line.scope, async () => guard.refused?.({ reason, blocks }, this.peer.id))
  }

  #hear(note: MessageOf<'note'>, release: () => void): void {
    this.#hearing ??= turns()
    const heard = this.#hearing(async () => {
      if (await this.admitted()) this.#listener.note(this.peer, note)
    })
    this.#context.spawn(this.line.scope, () => heard.finally(release))
  }
}
