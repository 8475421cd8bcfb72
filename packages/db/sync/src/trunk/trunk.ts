import { HashloomError } from '@hashloom/interface'
import { concatBytes } from '@noble/hashes/utils.js'
import type { Shared } from '../context.ts'
import type { Scope } from '../flow/scope.ts'
import type { Holding } from '../held/holding.ts'
import { type Carrier, Pairing } from '../held/pairing.ts'
import { type Channel, type Frame, unexpected } from '../stream/channel.ts'
import { decodeBody, encodeFrame, encodeTagged, type Message, TAG_SIZE } from '../stream/frames.ts'
import { Inbox } from './inbox.ts'
import { Outbox, SMALL } from './outbox.ts'
import { DIGEST_SIZE, digestOf, itemsOf, keyOf, MAX_TAGS, tagFor } from './tags.ts'

/** Logs that differ are taken up so many at a time, so that a server need not open all of them at once. */
const MEETINGS = 32
/** In place of a digest, where the heads are not for everybody, or there is more to tell. No heads have it. */
const WITHHELD = new Uint8Array(DIGEST_SIZE)

/** The stream to one peer: finds the logs that both hold, and carries the messages of each. */
export class Trunk implements Carrier {
  readonly channel: Channel
  /** When the peer last came to owe a list of tags. */
  askedAt: number = performance.now()
  readonly #answered: () => void
  /** The logs of this node, by the key of the tag that peers name them with. */
  readonly #holdings: ReadonlyMap<string, Holding>
  readonly #outbox: Outbox
  readonly #inbox: Inbox
  readonly #pairings = new Map<Holding, Pairing>()
  readonly #differing = new Set<Pairing>()
  /** Unset once it has been called. */
  #favour: Shared['network']['favour']
  #meetings = 0
  /** Tags that are about to be sent, all in frames of one type. */
  #news: { readonly type: 'have' | 'gone'; readonly tags: Uint8Array[] } | undefined
  #unanswered = 0
  #awaitsListing = false

  /** `answered` is called when a list of tags has come. */
  constructor(
    channel: Channel,
    { budget, network }: Shared,
    holdings: ReadonlyMap<string, Holding>,
    answered: () => void,
  ) {
    this.#answered = answered
    this.#favour = network.favour
    this.channel = channel
    this.#holdings = holdings
    this.#outbox = new Outbox(channel)
    this.#inbox = new Inbox(channel, this.#outbox, budget, (start) => this.#pairingOf(start)?.arriving())
  }

  get peer(): string {
    return this.channel.peer
  }

  get heard(): number {
    return this.#inbox.heard
  }

  get frameSize(): number {
    return this.#outbox.frameSize
  }

  /** Whether each log that both hold has been found. */
  get settled(): boolean {
    return !this.#awaitsListing && this.#unanswered === 0 && this.#news?.type !== 'have'
  }

  /**
   * Serves the stream until it ends. One side lists all its logs. The other names only `since`, which it has got since
   * it greeted.
   */
  async run(lists: boolean, since: Iterable<Holding>): Promise<void> {
    this.channel.scope.onEnd((reason) => {
      for (const pairing of this.#pairings.values()) pairing.end(reason)
      this.#pairings.clear()
      this.#differing.clear()
    })
    this.#awaitsListing = !lists
    if (lists)
      this.#list(
        'have',
        Array.from(this.#holdings.values(), (holding) => this.#tagOf(holding)),
      )
    else for (const holding of since) this.add(holding)
    for (let frame = await this.#inbox.next(); frame; frame = await this.#inbox.next()) {
      try {
        this.channel.scope.check()
        await this.#take(frame)
      } catch (error) {
        frame.release()
        throw error
      }
    }
  }

  add(holding: Holding): void {
    if (this.settled) this.askedAt = performance.now()
    this.#tell('have', holding)
  }

  remove(holding: Holding): void {
    // Also without a pairing, since the peer may just have made its own.
    this.#tell('gone', holding)
    this.#unpair(holding)
  }

  send(message: Message, pairing: Pairing, scope: Scope): Promise<void> {
    const bytes = encodeTagged(message, pairing.tag)
    return this.#outbox.send(bytes, scope, bytes.length > SMALL || message.type === 'part')
  }

  fail(error: Error): void {
    this.channel.fail(error)
  }

  #tagOf(holding: Holding): Uint8Array {
    return this.#pairings.get(holding)?.tag ?? tagFor(this.peer, holding.address)
  }

  #pairingOf(tag: Uint8Array): Pairing | undefined {
    return this.#pairings.get(this.#holdings.get(keyOf(tag))!)
  }

  #tell(type: 'have' | 'gone', holding: Holding): void {
    if (this.#news?.type !== type) {
      this.#flush()
      this.#news = { type, tags: [] }
      queueMicrotask(() => this.#flush())
    }
    this.#news.tags.push(this.#tagOf(holding))
  }

  #flush(): void {
    if (this.#news) this.#list(this.#news.type, this.#news.tags)
    this.#news = undefined
  }

  #list(type: 'have' | 'gone', tags: readonly Uint8Array[]): void {
    for (let at = 0; at <= tags.length; at += MAX_TAGS) {
      this.#outbox.post(encodeFrame({ type, bytes: concatBytes(...tags.slice(at, at + MAX_TAGS)) }))
      if (type === 'have') this.#unanswered++
    }
  }

  async #take({ type, body, release }: Frame): Promise<void> {
    if (type === 'have') await this.#answer(itemsOf(body, TAG_SIZE))
    else if (type === 'also') await this.#compare(itemsOf(body, TAG_SIZE + DIGEST_SIZE))
    else if (type === 'gone') for (const tag of itemsOf(body, TAG_SIZE)) this.#unpair(this.#holdings.get(keyOf(tag)))
    else if (type === 'greet' || type === 'piece' || type === 'got' || type === 'hello' || type === 'absent') {
      throw unexpected({ type })
    } else if (type) {
      if (body.length < TAG_SIZE) throw new HashloomError('ERR_CORRUPT', `a ${type} frame has no tag`)
      // Without a pairing, it was sent before the peer heard that the log is gone.
      const pairing = this.#pairingOf(body)
      if (pairing) return pairing.receive(decodeBody(type, body.subarray(TAG_SIZE)), release)
    }
    release()
  }

  /** Reads the heads of each log that is named, and then pairs those that are still held, with no wait in between. */
  async #pair(
    items: readonly Uint8Array[],
    each: (pairing: Pairing, item: Uint8Array, digest: Uint8Array) => void,
  ): Promise<void> {
    const found = []
    for (const item of items) {
      const holding = this.#holdings.get(keyOf(item))
      if (holding) found.push({ holding, item, version: holding.version, summary: await holding.summary() })
    }
    this.channel.scope.check()
    this.#flush()
    for (const { holding, item, version, summary } of found) {
      if (this.#holdings.get(holding.key) !== holding) continue
      let pairing = this.#pairings.get(holding)
      if (!pairing) {
        pairing = new Pairing(this, holding, tagFor(this.peer, holding.address), summary)
        this.#pairings.set(holding, pairing)
        if (this.#favour) this.channel.scope.onEnd(this.#favour(this.peer))
        this.#favour = undefined
      }
      each(pairing, item, summary.shown && holding.version === version ? digestOf(summary.heads) : WITHHELD)
    }
  }

  async #answer(tags: readonly Uint8Array[]): Promise<void> {
    const [parts, made]: [Uint8Array[], Pairing[]] = [[], []]
    await this.#pair(tags, (pairing, _, digest) => {
      parts.push(pairing.tag, digest)
      made.push(pairing)
    })
    this.#outbox.post(encodeFrame({ type: 'also', bytes: concatBytes(...parts) }))
    // Only now, since the peer drops whatever comes about a log before it is named.
    for (const pairing of made) pairing.begin()
    if (tags.length < MAX_TAGS) this.#awaitsListing = false
    this.#answered()
  }

  async #compare(items: readonly Uint8Array[]): Promise<void> {
    if (this.#unanswered === 0) throw unexpected({ type: 'also' })
    await this.#pair(items, (pairing, item, digest) => {
      pairing.begin()
      if (digest === WITHHELD || digest.some((byte, at) => byte !== item[TAG_SIZE + at])) this.#differing.add(pairing)
    })
    this.#unanswered--
    this.#answered()
    while (this.#meetings < MEETINGS && this.#differing.size > 0) void this.#meet()
  }

  async #meet(): Promise<void> {
    this.#meetings++
    for (const pairing of this.#differing) {
      this.#differing.delete(pairing)
      await pairing.meet()
    }
    this.#meetings--
  }

  #unpair(holding: Holding | undefined): void {
    const pairing = holding && this.#pairings.get(holding)
    if (!pairing) return
    this.#pairings.delete(holding)
    this.#differing.delete(pairing)
    pairing.end()
  }
}
