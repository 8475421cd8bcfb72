import { ANNOUNCE_GAP, type Context } from '../context.ts'
import { Flag, type Scope } from '../flow/scope.ts'
import { MAX_HEADS } from '../stream/frames.ts'
import { type Announcement, announcementTopic, encodeAnnouncement } from './announcement.ts'

/** Who needs pubsub. Peers with a stream of our protocol do not. */
export interface Audience {
  /** Somebody on the database's topic, who takes entry blocks. */
  forEntries(): boolean
  /** Somebody on the topic for announcements. */
  forAnnouncements(): boolean
}

const MAX_MARKS = 256
const MARK_SPACING = 1000
const MAX_ANSWERS = 256

/** All that a database says by pubsub. */
export class Publisher {
  readonly session: string = crypto.getRandomValues(new BigUint64Array(1))[0]!.toString(36)
  readonly #context: Context
  readonly #audience: Audience
  readonly #flag = new Flag()
  readonly #answers = new Map<string, number>()
  /** The heads that have been on the topic, from us or from others. */
  #published = new Set<string>()
  #changed = false
  #asking = false
  #sequence = 0

  constructor(context: Context, audience: Audience) {
    this.#context = context
    this.#audience = audience
  }

  changed(): void {
    this.#changed = true
    this.#flag.raise()
  }

  /** An entry has come over the topic, so it needs no publishing from here. */
  heard(hash: string): void {
    if (this.#published.size < 2 * MAX_HEADS) this.#published.add(hash)
  }

  /** Somebody new is there who cannot ask for the heads. */
  repeat(): void {
    this.#published.clear()
    this.changed()
  }

  ask(): void {
    this.#asking = true
    this.#flag.raise()
  }

  answer({ session, ask }: Announcement): void {
    if (this.#answers.size < MAX_ANSWERS) this.#answers.set(session, Math.max(ask, this.#answers.get(session) ?? 0))
    this.#flag.raise()
  }

  async run(scope: Scope): Promise<never> {
    const { announceInterval, retryDelay } = this.#context
    for (let due = performance.now() + announceInterval; ; ) {
      await this.#flag.wait(scope, Math.max(0, due - performance.now()))
      const periodic = performance.now() >= due
      if (periodic) due = performance.now() + announceInterval
      try {
        await this.#publish(scope, periodic)
        await scope.sleep(ANNOUNCE_GAP)
      } catch (error) {
        scope.signal.throwIfAborted()
        this.#context.report(error)
        this.changed()
        await scope.sleep(4 * retryDelay)
      }
    }
  }

  async #publish(scope: Scope, periodic: boolean): Promise<void> {
    const { replica, network, ticket } = this.#context
    const [changed, asking, answers] = [this.#changed, this.#asking, Object.fromEntries(this.#answers)]
    const answering = this.#answers.size > 0
    this.#changed = this.#asking = false
    this.#answers.clear()
    const entries = changed && this.#audience.forEntries()
    const announcement = answering || ((changed || asking || periodic) && this.#audience.forAnnouncements())
    if (!entries && !announcement) return

    const { length, time } = await replica.stat()
    const heads = (await replica.heads()).slice(0, MAX_HEADS)
    const publish = (topic: string, data: Uint8Array): Promise<void> =>
      scope.race(network.pubsub.publish(topic, data, { signal: scope.signal }))
    // First, so that its marks are there before a head sets off a walk.
    if (announcement) {
      const marks = answering || asking ? await this.#marks(time) : []
      const fields = { session: this.session, sequence: ++this.#sequence, heads, length, marks, answers }
      await publish(announcementTopic(replica.address), encodeAnnouncement({ ...fields, ask: asking ? ticket : 0 }))
    }
    if (entries) {
      // Merged heads too, unlike OrbitDB: that is how an entry from A reaches C through B.
      for (const hash of heads.filter((head) => !this.#published.has(head))) {
        const block = await replica.block(hash)
        if (block && block.length <= network.pubsub.maxMessageSize) await publish(replica.address, block)
      }
      this.#published = new Set(heads)
    }
  }

  async #marks(time: number): Promise<string[]> {
    const marks: string[] = []
    const spacing = Math.max(MARK_SPACING, Math.ceil(time / MAX_MARKS))
    for (let from = spacing; from < time; from += spacing) {
      for await (const { hash } of this.#context.replica.byTime({ from, limit: 1 })) marks.push(hash)
    }
    return marks
  }
}
