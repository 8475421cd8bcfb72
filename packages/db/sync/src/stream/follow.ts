import { HashloomError } from '@hashloom/interface'
import type { Context } from '../context.ts'
import { Backoff, Flag } from '../flow/scope.ts'
import type { Peer } from '../peer.ts'
import { standingOf, unavailableText } from '../standing.ts'
import { type Channel, unexpected } from './channel.ts'
import { firstWant, secondWant, type Want } from './difference.ts'
import { MAX_HEADS, type Message } from './frames.ts'

/** Frames being verified or committed at once. Reading stops beyond this, which slows the sender. */
const WINDOW = 4

/** Follows one peer's log over a stream: hears its heads, and downloads what is lacking. */
export class Follower {
  readonly #context: Context
  readonly #peer: Peer
  readonly #channel: Channel
  readonly #announced = new Flag()
  readonly #replied = new Flag()
  readonly #ingesting = new Set<Promise<void>>()
  /** The peer owes a reply to a `want`, or has given this one. */
  #reply: Message | 'owed' | undefined
  #progressed: (() => void) | undefined
  /** Heads that the last download did not apply. Unless they lack a block, they are not asked for again. */
  #declined: string[] = []

  constructor(context: Context, peer: Peer, channel: Channel) {
    this.#context = context
    this.#peer = peer
    this.#channel = channel
  }

  /** Resolves when the peer ends the stream, or with `absent` if it does not have the database open. */
  async run(): Promise<'absent' | undefined> {
    const { replica, ticket, progress } = this.#context
    await this.#channel.send({ type: 'hello', address: replica.address, ticket })
    try {
      return await Promise.race([this.#listen(), this.#keepUp(), this.#ask(ticket)])
    } finally {
      void Promise.all(this.#ingesting).then(() => progress.finish())
    }
  }

  async #listen(): Promise<'absent' | undefined> {
    for (;;) {
      while (this.#ingesting.size >= WINDOW) await Promise.race(this.#ingesting)
      const received = await this.#channel.receive()
      if (!received) return undefined
      const { message, release } = received
      if (message.type === 'blocks') {
        this.#ingest(message.blocks, release)
        continue
      }
      release()
      if (message.type === 'absent') return 'absent'
      if (message.type === 'heads') {
        this.#peer.link = 'hashloom'
        this.#peer.length = message.length
        this.#peer.announce(message.heads, message.ticket)
        this.#announced.raise()
      } else if ((message.type === 'offer' || message.type === 'done') && this.#reply === 'owed') {
        this.#reply = message
        this.#replied.raise()
      } else throw unexpected(message)
    }
  }

  #ingest(blocks: readonly Uint8Array[], release: () => void): void {
    const done = this.#peer
      .ingest(blocks)
      .then(
        ({ applied }) => (applied > 0 ? this.#progressed?.() : undefined),
        (error) => this.#channel.scope.end(error),
      )
      .finally(() => {
        release()
        this.#ingesting.delete(done)
        this.#channel.heard = performance.now()
      })
    this.#ingesting.add(done)
  }

  /** Passes on each new ticket, and fails if one is not answered. */
  async #ask(first: number): Promise<never> {
    for (let sent = first; ; ) {
      const owed = (): boolean => this.#peer.link !== 'hashloom' || this.#peer.answered < sent
      await this.#peer.asked.wait(this.#channel.scope, owed() ? this.#context.timeout / 4 : Infinity)
      if (owed()) this.#checkAlive()
      if (sent === this.#context.ticket) continue
      if (!owed()) this.#channel.heard = performance.now()
      sent = this.#context.ticket
      await this.#channel.send({ type: 'ask', ticket: sent })
    }
  }

  #checkAlive(): void {
    const { timeout } = this.#context
    if (this.#ingesting.size > 0 || performance.now() - this.#channel.heard < timeout) return
    throw new HashloomError('ERR_TIMEOUT', `no answer came for ${timeout} ms`)
  }

  async #keepUp(): Promise<never> {
    const { replica, progress, retryDelay } = this.#context
    const { scope } = this.#channel
    const backoff = new Backoff(retryDelay)
    for (let pause = Infinity; ; ) {
      await this.#announced.wait(scope, pause)
      const heads = this.#peer.heads!
      await Promise.all(this.#ingesting)
      // A full list may have been cut short, and hide a head that we lack.
      const cut = heads.length >= MAX_HEADS
      if (cut || (await this.#lacking(heads)))
        await scope.within(async (attempt) => {
          this.#progressed = await this.#context.downloads.take(attempt)
          if (cut || (await this.#lacking(heads))) await this.#download(heads)
        })
      progress.finish()
      const { open, unknown, refused } = await standingOf(replica, heads)
      if (open.length + refused.length === 0) this.#peer.troubled(undefined)
      if (await this.#lacking(heads)) {
        const [missing = unknown[0]] = unknown.length > 0 ? [] : await replica.missing({ limit: 1 })
        this.#peer.troubled(this.#peer.trouble ?? unavailableText(missing ?? heads[0]!))
        pause = backoff.next()
      } else {
        backoff.reset()
        pause = Infinity
      }
    }
  }

  /** False if all that is not applied is refused, or waits only for a permission: a download would not help. */
  async #lacking(heads: readonly string[]): Promise<boolean> {
    const { replica } = this.#context
    const { unknown, staged } = await standingOf(replica, heads)
    return unknown.length > 0 || (staged.length > 0 && (await replica.missing({ limit: 1 })).length > 0)
  }

  async #download(heads: readonly string[]): Promise<void> {
    const { replica } = this.#context
    const skip = (await this.#lacking(this.#declined)) ? [] : this.#declined
    const want = await firstWant(replica, heads, skip)
    let reply = await this.#request(want)
    if (reply.type === 'offer') reply = await this.#request(await secondWant(replica, want, reply.hashes))
    if (reply.type !== 'done') throw unexpected(reply)
    await Promise.all(this.#ingesting)
    const { refused, staged } = await standingOf(replica, heads)
    this.#declined = [...refused.map(({ hash }) => hash), ...staged]
  }

  async #request(want: Want): Promise<Message> {
    this.#reply = 'owed'
    this.#channel.heard = performance.now()
    this.#channel.send(want).catch((error) => this.#channel.scope.end(error))
    while (!(await this.#replied.wait(this.#channel.scope, this.#context.timeout / 4))) this.#checkAlive()
    const reply = this.#reply as unknown as Message
    this.#reply = undefined
    return reply
  }
}
