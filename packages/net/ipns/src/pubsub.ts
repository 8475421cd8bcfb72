import {
  type AbortOptions,
  hasCode,
  type NameRecord,
  type PubSub,
  type Streams,
  type Subscription,
  type Validation,
} from '@hashloom/interface'
import { base64url } from 'multiformats/bases/base64'
import { FETCH_PROTOCOL, fetchValue, serveValue } from './fetch.ts'
import type { KnownRecords } from './known.ts'
import { routingKey, supersedes, verifyRecord } from './records.ts'

/** Of the names that were only looked up, the one used longest ago is left when there are more than this. */
const MOST_FOLLOWED = 256
/** How many subscribers a lookup asks. */
const MOST_ASKED = 8

const topicOf = (key: Uint8Array): string => `/record/${base64url.baseEncode(key)}`

interface Followed {
  readonly name: string
  readonly subscription: Promise<Subscription>
  readonly asking: Map<string, Promise<void>>
  /** Published from here, so never left to make room. */
  own: boolean
}

/** IPNS over pubsub: a topic for each name, and the fetch protocol for what was published before a peer joined. */
export class NameTopics {
  readonly #pubsub: PubSub
  readonly #streams: Streams | undefined
  readonly #known: KnownRecords
  readonly #report: (error: unknown) => void
  /** By topic, in order of use. */
  readonly #followed = new Map<string, Followed>()
  #serving: Promise<(() => Promise<void>) | undefined> | undefined

  constructor(pubsub: PubSub, streams: Streams | undefined, known: KnownRecords, report: (error: unknown) => void) {
    this.#pubsub = pubsub
    this.#streams = streams
    this.#known = known
    this.#report = report
  }

  names(): string[] {
    return [...this.#followed.values()].map(({ name }) => name)
  }

  async publish(name: string, record: NameRecord, { signal }: AbortOptions): Promise<void> {
    await this.#follow(name, true)
    await this.#pubsub.publish(topicOf(routingKey(name)), record.bytes, { signal })
  }

  /** Follows the name from now on, and asks those who already do. What they have goes to the known records. */
  async lookUp(name: string, { signal }: AbortOptions): Promise<void> {
    const followed = await this.#follow(name, false)
    const peers = await this.#pubsub.subscribers(topicOf(routingKey(name)), { signal })
    await Promise.all(peers.slice(0, MOST_ASKED).map((peer) => this.#ask(followed, peer)))
  }

  async leave(name: string): Promise<boolean> {
    const topic = topicOf(routingKey(name))
    const followed = this.#followed.get(topic)
    this.#followed.delete(topic)
    // If it failed to start, its caller has been told.
    await (await followed?.subscription.catch(() => undefined))?.close()
    return followed !== undefined
  }

  async close(): Promise<void> {
    await Promise.all(this.names().map((name) => this.leave(name)))
    await (await this.#serving)?.()
  }

  async #follow(name: string, own: boolean): Promise<Followed> {
    const topic = topicOf(routingKey(name))
    const followed = this.#followed.get(topic) ?? this.#subscribe(name, topic)
    followed.own ||= own
    this.#followed.delete(topic)
    this.#followed.set(topic, followed)
    const others = [...this.#followed.values()].filter((each) => !each.own)
    if (others.length > MOST_FOLLOWED) this.leave(others[0]!.name).catch(this.#report)
    try {
      await followed.subscription
    } catch (error) {
      if (this.#followed.get(topic) === followed) this.#followed.delete(topic)
      throw error
    }
    return followed
  }

  #subscribe(name: string, topic: string): Followed {
    this.#serving ??= this.#serve()
    const listener = {
      // The validator has taken the record in.
      message() {},
      validate: ({ data }: { data: Uint8Array }) => this.#consider(name, data),
      join: (peer: string) => void this.#ask(followed, peer),
    }
    // Serving comes first, since a peer asks as soon as it sees the subscription.
    const subscription = Promise.resolve(this.#serving).then(() =>
      this.#pubsub.subscribe(topic, listener, { emitSelf: false }),
    )
    const followed: Followed = { name, subscription, asking: new Map(), own: false }
    return followed
  }

  async #serve(): Promise<(() => Promise<void>) | undefined> {
    const find = async (key: Uint8Array): Promise<Uint8Array | undefined> => {
      const followed = this.#followed.get(topicOf(key))
      return followed && (await this.#known.best(followed.name))?.bytes
    }
    try {
      return await this.#streams?.handle(FETCH_PROTOCOL, (stream) => serveValue(stream, find))
    } catch (error) {
      this.#report(error)
      return undefined
    }
  }

  async #consider(name: string, bytes: Uint8Array): Promise<Validation> {
    let record: NameRecord
    try {
      record = await verifyRecord(name, bytes)
    } catch (error) {
      // Clocks differ, so passing on an expired record is no offence.
      return hasCode(error, 'ERR_EXPIRED') ? 'ignore' : 'reject'
    }
    const best = await this.#known.best(name)
    if (best !== undefined && supersedes(best, record)) return 'ignore'
    this.#known.hear(name, record)
    return 'accept'
  }

  #ask({ name, asking }: Followed, peer: string): Promise<void> {
    const result =
      asking.get(peer) ??
      this.#catchUp(name, peer)
        .catch(this.#report)
        .finally(() => asking.delete(peer))
    asking.set(peer, result)
    return result
  }

  async #catchUp(name: string, peer: string): Promise<void> {
    const key = routingKey(name)
    const before = await this.#known.best(name)
    if (this.#streams !== undefined) {
      const stream = await this.#streams.open(peer, FETCH_PROTOCOL, { signal: AbortSignal.timeout(10_000) })
      const bytes = await fetchValue(stream, key)
      if (bytes !== undefined) await this.#consider(name, bytes)
    }
    const best = await this.#known.best(name)
    // What is news here may be news to others. With no streams, this is how a peer that joins hears of a record.
    if (best !== undefined && (this.#streams === undefined || supersedes(best, before))) {
      await this.#pubsub.publish(topicOf(key), best.bytes)
    }
  }
}
