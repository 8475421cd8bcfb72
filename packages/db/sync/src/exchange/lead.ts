import { type ContentReport, HashloomError, LIMITS, messageOf, type ReplicaChange } from '@hashloom/interface'
import { ANNOUNCE_GAP, type Context } from '../context.ts'
import { Chore } from '../flow/chore.ts'
import type { Scope } from '../flow/scope.ts'
import { type Fault, MAX_BLOCKS, MAX_HEADS, type Message, sentence } from '../stream/frames.ts'
import { answerWant, type Want } from './difference.ts'
import type { Line } from './line.ts'

/** Local writes of up to this size go out with their announcement, which saves the follower a round trip. */
const PUSH_BYTES = 128 * 1024

/** What a leader needs of the other direction, where a stream has both. */
export interface Audience {
  /** Whether the peer may read the log as it is now. */
  admitted(): Promise<boolean>
  /** Why the peer's entries are not taken. */
  readonly declined: Fault | undefined
  /** These heads have been announced, or withheld. */
  announced(heads: readonly string[]): void
}

/** Serves one log to one follower. */
export class Leader {
  readonly #context: Context
  readonly #line: Line
  readonly #audience: Audience | undefined
  readonly #announcing: Chore
  readonly #answering: Chore
  #ticket = 0
  #announcedAt = -Infinity
  #want: Want | undefined
  #answer: Scope | undefined
  #fresh: Uint8Array[] = []
  #freshBytes = 0
  /** Whether the last heads went out while this node kept no content. */
  #unreported = false

  constructor(context: Context, line: Line, audience?: Audience) {
    this.#context = context
    this.#line = line
    this.#audience = audience
    this.#announcing = new Chore(context, line.scope, () => this.#announce())
    this.#answering = new Chore(context, line.scope, () => this.#answerWant())
  }

  get busy(): boolean {
    return this.#announcing.busy || this.#answering.busy
  }

  /** Has the heads announced. */
  changed(change?: ReplicaChange): void {
    for (const { bytes } of change?.source === 'write' ? change.entries : []) {
      this.#freshBytes += bytes.length
      if (this.#freshBytes <= PUSH_BYTES) this.#fresh.push(bytes)
    }
    this.#announcing.request()
  }

  /** This node has begun to keep content. A peer that was last told otherwise hears of it. */
  keeping(): void {
    if (this.#unreported) this.changed()
  }

  /** Returns false for a message that is out of place. */
  receive(message: Message): boolean {
    if (message.type === 'ask') {
      this.#ticket = message.ticket
      this.changed()
    } else if (message.type === 'want') {
      // A follower that sends a second one early replaces any other that waits.
      this.#want = message
      this.#answering.request()
    } else if (message.type === 'stop') this.#answer?.end()
    else return false
    return true
  }

  /** The guard is asked after the message was read from the log, so its verdict is at least as new. */
  async #send(message: Message): Promise<boolean> {
    if (this.#audience && !(await this.#audience.admitted())) return false
    await this.#line.send(message)
    return true
  }

  async #announce(): Promise<void> {
    const { replica } = this.#context
    const pause = this.#announcedAt + ANNOUNCE_GAP - performance.now()
    if (pause > 0) await this.#line.scope.sleep(pause)
    // In this order the heads are at least as new as the ticket and the length, and the report as the heads.
    const [ticket, { length }, heads] = [this.#ticket, await replica.stat(), await replica.heads()]
    const report = await this.#report()
    const content = report && {
      lacking: report.lacking,
      ...(report.problem && { problem: sentence(report.problem) }),
      ...(report.code && { code: report.code }),
    }
    const declined = this.#audience?.declined
    const fits = this.#freshBytes <= PUSH_BYTES && this.#fresh.length <= MAX_BLOCKS
    const blocks = fits && !this.#answering.busy ? this.#fresh : []
    this.#fresh = []
    this.#freshBytes = 0
    if (blocks.length > 0) await this.#send({ type: 'blocks', blocks })
    const further = { ...(content && { content }), ...(declined && { declined }) }
    await this.#send({ type: 'heads', heads: heads.slice(0, MAX_HEADS), length, ticket, ...further })
    this.#audience?.announced(heads)
    this.#announcedAt = performance.now()
  }

  /** The heads are announced whatever becomes of the keeper. */
  async #report(): Promise<ContentReport | undefined> {
    this.#unreported = this.#context.keeper === undefined
    try {
      return await this.#context.keeper?.report()
    } catch (error) {
      this.#line.scope.check()
      this.#context.report(error)
      return { lacking: 0, problem: messageOf(error) }
    }
  }

  async #answerWant(): Promise<void> {
    const want = this.#want!
    const scope = this.#line.scope.child()
    this.#answer = scope
    try {
      if (this.#audience && !(await this.#audience.admitted())) return
      for await (const reply of this.#replies(want, scope)) {
        scope.check()
        if (!(await this.#send(reply))) return
      }
    } catch (error) {
      this.#line.scope.check()
      if (!scope.ended) this.#context.report(error, this.#line.peer)
      // The follower finds that it still lacks entries, and asks again after a pause.
      await this.#send({ type: 'done' })
    } finally {
      this.#answer = undefined
      scope.end()
    }
  }

  async *#replies(want: Want, scope: Scope): AsyncGenerator<Message> {
    const { replica, hooks, retryDelay } = this.#context
    const { signal } = scope
    const known = [...want.have, ...want.guess]
    let opened = false
    for await (const bytes of (want.base && hooks?.opening?.give(want.base, known, { signal, to: this.#line.peer })) ??
      []) {
      if (bytes.length > LIMITS.blockSize) {
        throw new HashloomError('ERR_LIMIT', `a part of an opening has more than ${LIMITS.blockSize} bytes`)
      }
      opened = true
      yield { type: 'part', bytes }
    }
    if (opened) return yield { type: 'done' }
    // Measuring reads every block a second time, which is worth it only for a transfer that somebody can watch.
    if (this.#audience) scope.after(2 * retryDelay, () => this.#context.spawn(scope, () => this.#measure(known, scope)))
    yield* answerWant(replica, want, signal, () => this.#line.frameSize)
  }

  async #measure(known: readonly string[], scope: Scope): Promise<void> {
    let [entries, bytes] = [0, 0]
    for await (const block of this.#context.replica.blocksSince(known, { signal: scope.signal })) {
      if (block.kind !== 'entry') continue
      bytes += block.bytes.length
      // A store may answer without leaving the microtask queue, which would starve the transfer.
      if (++entries % 1024 === 0) await scope.sleep(0)
    }
    if (!scope.ended) await this.#send({ type: 'total', entries, bytes })
  }
}
