import { HashloomError, type IngestResult, messageOf } from '@hashloom/interface'
import { Slots } from '@hashloom/tasks'
import type { Context } from '../context.ts'
import { Chore } from '../flow/chore.ts'
import { Backoff, type Scope } from '../flow/scope.ts'
import type { Peer } from '../log/peer.ts'
import { refusalText, standingOf, unavailableText } from '../log/standing.ts'
import { unexpected } from '../stream/channel.ts'
import { type Fault, faultOf, MAX_HEADS, type Message, type MessageOf, sentence } from '../stream/frames.ts'
import { blindWant, firstWant, secondWant, type Want } from './difference.ts'
import type { Line } from './line.ts'
import { Taking } from './opening.ts'

type Reply = MessageOf<'offer' | 'done'>

/** What a follower needs of the other direction, where a stream has both. */
export interface Counterpart {
  /** Whether the peer may learn what is here. */
  admitted(): Promise<boolean>
  /** Whether its entries are taken. */
  followed(): Promise<boolean>
  /** Tells the peer why its entries are not taken, or that they are again. */
  decline(fault: Fault | undefined): void
}

/** Follows one peer's log: hears its heads, and downloads what is lacking. */
export class Follower {
  /** Frames that wait, or are being verified or committed. */
  readonly ingesting: Set<Promise<void>> = new Set()
  readonly #context: Context
  readonly #peer: Peer
  readonly #line: Line
  readonly #counterpart: Counterpart | undefined
  readonly #catchUp: Chore
  readonly #backoff: Backoff
  /** Frames are decoded and verified while an earlier one is committed. The rest wait as bytes, which take less memory. */
  readonly #slots = new Slots(3)
  /** Set while the peer owes a reply to a `want`. */
  #replied: ((reply: Reply) => void) | undefined
  #taking: Taking | undefined
  #progressed: (() => void) | undefined
  /** Heads that the last download did not apply. Unless they lack a block, they are not asked for again. */
  #declined: string[] = []
  /** Why the log has not taken a frame since the last download began, as when it is over its quota. */
  #failure: unknown
  /** The latest ticket that was sent. */
  #asked = 0
  /** When the peer last came to owe something, or this side last finished with a frame. */
  #waitingSince = 0
  #watching = false
  /** A download from a peer that has not passed runs to its end, since only the whole log may show who is a member. */
  #joining = false

  constructor(context: Context, peer: Peer, line: Line, counterpart?: Counterpart) {
    this.#context = context
    this.#peer = peer
    this.#line = line
    this.#counterpart = counterpart
    this.#catchUp = new Chore(context, line.scope, () => this.#keepUp())
    this.#backoff = new Backoff(context.retryDelay)
  }

  /** Whether it is at work, or waits for the peer. */
  get active(): boolean {
    return this.#catchUp.running || this.ingesting.size > 0 || this.#owed
  }

  /** The same, or it is to try again later. */
  get busy(): boolean {
    return this.active || this.#catchUp.busy
  }

  get #owed(): boolean {
    const { answered, refusal, link } = this.#peer
    return (
      this.#replied !== undefined || (!refusal && this.#asked > 0 && (answered < this.#asked || link !== 'hashloom'))
    )
  }

  /** Passes on the current ticket, unless it has been. The first message of a stream of its own has to be `hello`. */
  ask(type: 'ask' | 'hello' = 'ask'): void {
    const { ticket, replica } = this.#context
    if (this.#asked === ticket) return
    this.#expect()
    this.#asked = ticket
    this.#post(type === 'ask' ? { type, ticket } : { type, ticket, address: replica.address })
  }

  /** The peer's entries may be wanted now, where they were not. */
  review(): void {
    if (this.#peer.heads) this.#catchUp.request()
  }

  /** Tries again now if the log had failed to take entries. */
  retry(): void {
    if (this.#failure === undefined || this.#catchUp.running) return
    this.#counterpart?.decline(undefined)
    this.#catchUp.request()
  }

  /** Part of a large frame has come. On a slow link that is all the progress there is for a long time. */
  arriving(): void {
    if (this.#replied) this.#advance()
  }

  #advance(): void {
    this.#context.progress.active = performance.now()
    this.#progressed?.()
  }

  /** The peer has said that it no longer serves the log, so no reply will come. */
  refused(): void {
    this.#replied?.({ type: 'done' })
  }

  /** Returns false for a message that is out of place. */
  receive(message: Message, release: () => void): boolean {
    if (message.type === 'blocks') this.#ingest(message.blocks, release)
    else if (message.type === 'part' && this.#taking) this.#taking.add(message.bytes, release)
    else {
      release()
      if (message.type === 'heads') {
        const unanswered = this.#peer.refusal !== undefined && message.ticket < this.#asked
        this.#peer.told(message)
        // A peer that did not serve the log may have closed it since, and forgotten the question.
        if (unanswered) {
          this.#asked = 0
          this.ask()
        }
        this.#catchUp.request()
      } else if (message.type === 'total' && this.#replied) this.#context.progress.measured(message)
      else if ((message.type === 'offer' || message.type === 'done') && this.#replied) this.#replied(message)
      else return false
    }
    return true
  }

  #post(message: Message): void {
    this.#line.send(message).catch((error) => this.#line.scope.ended || this.#line.fail(error))
  }

  #ingest(blocks: readonly Uint8Array[], release: () => void): void {
    const ingest = (): Promise<IngestResult> => this.#peer.ingest(blocks)
    const guarded = this.#context.hooks?.guard && !this.#joining && this.#counterpart
    const done = this.#slots
      .run(() => (guarded ? guarded.followed().then((followed) => (followed ? ingest() : undefined)) : ingest()))
      .then(
        (result) => (result?.applied ? this.#progressed?.() : undefined),
        (error) => this.#failed(error),
      )
      .finally(() => {
        release()
        this.ingesting.delete(done)
        this.#waitingSince = performance.now()
        if (this.#line.scope.ended && this.ingesting.size === 0) this.#context.progress.finish()
      })
    this.ingesting.add(done)
  }

  /** Other logs may share the stream, so it stays, and the peer is told to send no more of this answer. */
  #failed(error: unknown): void {
    if (!this.#counterpart) this.#line.fail(error as Error)
    else if (this.#failure === undefined && this.#replied) this.#post({ type: 'stop' })
    this.#failure ??= error
  }

  /** Call it before the peer comes to owe an answer. It fails the stream if nothing at all arrives for too long. */
  #expect(): void {
    const { timeout } = this.#context
    if (!this.#owed) this.#waitingSince = performance.now()
    if (this.#watching) return
    this.#watching = true
    this.#line.scope.after(timeout / 4, () => {
      this.#watching = false
      if (!this.#owed) return
      const silence = performance.now() - Math.max(this.#line.heard, this.#waitingSince)
      if (this.ingesting.size > 0 || silence < timeout) this.#expect()
      else this.#line.fail(new HashloomError('ERR_TIMEOUT', `no answer came for ${timeout} ms`))
    })
  }

  async #keepUp(): Promise<void> {
    const { replica, progress, downloads, changed } = this.#context
    const peer = this.#peer
    const heads = peer.heads!
    try {
      await Promise.all(this.ingesting)
      if ((await this.#counterpart?.followed()) === false) return
      this.#failure = undefined
      // A full list may have been cut short, and hide a head that we lack.
      const cut = heads.length >= MAX_HEADS
      if (!peer.refusal && (cut || (await this.#lacking(heads)))) {
        await this.#line.scope.within(async (attempt) => {
          this.#joining = (await this.#counterpart?.admitted()) === false && (await this.#counterpart!.followed())
          attempt.onEnd(() => {
            this.#joining = false
          })
          this.#progressed = await downloads.take(attempt)
          if (!cut && !(await this.#lacking(heads))) return
          await progress.aim(peer.id, heads, peer.length)
          await this.#download(heads, attempt)
        })
      }
      if (this.#failure !== undefined) throw this.#failure
    } catch (error) {
      this.#line.scope.check()
      this.#failure = error
      this.#context.report(error, peer.id)
      peer.troubled(messageOf(error))
      this.#counterpart?.decline(faultOf(error))
      return this.#catchUp.later(this.#backoff.next())
    } finally {
      progress.finish()
      changed.ring()
    }

    const { open, unknown, refused } = await standingOf(replica, heads)
    if (open.length + refused.length === 0) peer.troubled(undefined)
    this.#counterpart?.decline(refused[0] && { code: refused[0].code, reason: sentence(refusalText(refused[0])) })
    if (peer.refusal || open.length === 0 || !(await this.#lacking(heads))) return this.#backoff.reset()
    const [missing = unknown[0]] = unknown.length > 0 ? [] : await replica.missing({ limit: 1 })
    peer.troubled(peer.trouble ?? unavailableText(missing ?? heads[0]!))
    this.#catchUp.later(this.#backoff.next())
  }

  /** False if all that is not applied is refused, or waits only for a permission: a download would not help. */
  async #lacking(heads: readonly string[]): Promise<boolean> {
    const { replica } = this.#context
    const { unknown, staged } = await standingOf(replica, heads)
    return unknown.length > 0 || (staged.length > 0 && (await replica.missing({ limit: 1 })).length > 0)
  }

  async #download(heads: readonly string[], attempt: Scope): Promise<void> {
    const { replica, hooks } = this.#context
    // Where a controller can drop history, a staged head waits for its snapshot, which no further download brings.
    const skip = !hooks && (await this.#lacking(this.#declined)) ? [] : this.#declined
    const trusted = async (): Promise<boolean> => (await this.#counterpart?.admitted()) ?? true
    const describe = async (): Promise<Want> => ((await trusted()) ? firstWant : blindWant)(replica, heads, skip)

    let want = await describe()
    let reply: Reply
    if (hooks?.opening && this.#counterpart) {
      const listener = { failed: (error: unknown) => this.#failed(error), progressed: () => this.#advance() }
      const taking = new Taking(hooks.opening, this.#peer.id, attempt, listener)
      const base = (await trusted()) ? await hooks.opening.describe() : new Uint8Array()
      this.#taking = taking
      reply = await this.#request({ ...want, base }).finally(() => {
        this.#taking = undefined
      })
      if (await taking.finish()) {
        if (this.#failure !== undefined || this.#peer.refusal) return
        want = await describe()
        reply = await this.#request(want)
      }
    } else reply = await this.#request(want)
    if (reply.type === 'offer') reply = await this.#request(await secondWant(replica, want, reply.hashes))
    if (reply.type !== 'done') return this.#line.fail(unexpected(reply))
    await Promise.all(this.ingesting)
    const { refused, staged } = await standingOf(replica, heads)
    this.#declined = this.#failure === undefined ? [...refused.map(({ hash }) => hash), ...staged] : []
  }

  async #request(want: Want): Promise<Reply> {
    this.#expect()
    this.#context.progress.requested()
    const reply = new Promise<Reply>((resolve) => {
      this.#replied = (message) => {
        this.#replied = undefined
        resolve(message)
      }
    })
    this.#post(want)
    return this.#line.scope.race(reply)
  }
}
