import { type AbortOptions, HashloomError, type PubSub, type Subscription } from '@hashloom/interface'
import { checkText } from '@hashloom/text'
import { raceSignal } from 'race-signal'
import { type Member, Topic, type TopicSink } from './topic.ts'

/** What differs between adapters. A topic is joined once, however many listeners it has. */
export interface PubSubTransport extends Pick<PubSub, 'id' | 'signaturePolicy' | 'maxMessageSize' | 'onSubscriber'> {
  /** Gives the function that leaves the topic. The sink must not be given this node's own messages. */
  join(topic: string, sink: TopicSink): Leave | Promise<Leave>
  /** Sends to the other peers on the topic. The arguments have been checked, and `data` is the transport's to keep. */
  publish(topic: string, data: Uint8Array, options: AbortOptions): void | Promise<void>
  /** The ids of the other peers on the topic. */
  subscribers(topic: string, options: AbortOptions): string[] | Promise<string[]>
  /** Called once, after every topic has been left. */
  close?(): void | Promise<void>
}

type Leave = () => void | Promise<void>

/** What every pubsub takes, whatever its transport. */
export interface PubSubOptions {
  /** Whether listeners hear what this node publishes, unless they say otherwise. The default is false. */
  readonly emitSelf?: boolean | undefined
  /** Gets what a listener throws. The default writes it to the console. */
  readonly onError?: ((error: unknown) => void) | undefined
}

/** A pubsub that is yours to close. */
export interface ClosablePubSub extends PubSub {
  /** Leaves every topic. Later calls fail with ERR_CLOSED. */
  close(): Promise<void>
}

/** Go's pubsub, so also Kubo's, drops a message over 1 MiB, which includes its topic, signature and key. */
export const MAX_MESSAGE_SIZE: number = 1024 * 1024 - 8192
const MAX_TOPIC_LENGTH = 1024

/** Adds listeners, validators, `emitSelf` and the checks of arguments to a transport. */
export function createPubSub(transport: PubSubTransport, options: PubSubOptions = {}): ClosablePubSub {
  const { id, signaturePolicy, maxMessageSize } = transport
  const { onError = console.error } = options
  const joined = new Map<string, { readonly topic: Topic; readonly ready: Promise<Leave> }>()
  // A transport sees the joins and leaves of a topic strictly in turn.
  const leaving = new Map<string, Promise<unknown>>()
  // Transports do not tell the number that they gave a message, so the copy for this node's listeners has its own.
  let echoes = BigInt(Date.now()) * 1_000_000n
  let closed: Promise<void> | undefined

  function check(name: string, signal: AbortSignal | undefined): void {
    if (closed !== undefined) throw new HashloomError('ERR_CLOSED', 'pubsub is closed')
    signal?.throwIfAborted()
    if (typeof name !== 'string' || name === '') {
      throw new HashloomError('ERR_INVALID', `a topic is a string that is not empty, not ${JSON.stringify(name)}`)
    }
    checkText(name, 'the topic')
    if (name.length > MAX_TOPIC_LENGTH) {
      throw new HashloomError('ERR_LIMIT', `a topic has at most ${MAX_TOPIC_LENGTH} characters, not ${name.length}`)
    }
  }

  function enter(name: string): { readonly topic: Topic; readonly ready: Promise<Leave> } {
    let entry = joined.get(name)
    if (entry === undefined) {
      const topic = new Topic(onError)
      entry = { topic, ready: Promise.resolve(leaving.get(name)).then(() => transport.join(name, topic)) }
      joined.set(name, entry)
    }
    return entry
  }

  async function leave(name: string): Promise<void> {
    const { topic, ready } = joined.get(name)!
    joined.delete(name)
    topic.members.clear()
    // A join that failed was reported by `subscribe`, and there is nothing to leave.
    const left = ready.then(
      (stop) => stop(),
      () => {},
    )
    const settled: Promise<unknown> = Promise.allSettled([left]).then(
      () => leaving.get(name) === settled && leaving.delete(name),
    )
    leaving.set(name, settled)
    await left
  }

  return {
    id,
    signaturePolicy,
    maxMessageSize,
    ...(transport.onSubscriber && { onSubscriber: transport.onSubscriber.bind(transport) }),

    async subscribe(name, listener, { signal, emitSelf = options.emitSelf ?? false } = {}): Promise<Subscription> {
      check(name, signal)
      if (typeof listener?.message !== 'function') {
        throw new HashloomError('ERR_INVALID', `the listener of ${name} needs a message function`)
      }
      const { topic, ready } = enter(name)
      const member: Member = { listener, emitSelf }
      const close = async (): Promise<void> => {
        if (topic.members.delete(member) && topic.members.size === 0) await leave(name)
      }
      topic.add(member)
      try {
        await raceSignal(ready, signal)
      } catch (error) {
        close().catch(onError)
        throw error
      }
      return { close }
    },

    async publish(name, data, { signal } = {}) {
      check(name, signal)
      if (!(data instanceof Uint8Array)) throw new HashloomError('ERR_INVALID', `a message to ${name} must be bytes`)
      if (data.length > maxMessageSize) {
        throw new HashloomError('ERR_LIMIT', `a message has at most ${maxMessageSize} bytes, not ${data.length}`)
      }
      const copy = new Uint8Array(data)
      await transport.publish(name, copy, { signal })
      const author = signaturePolicy === 'StrictSign' ? { from: id, sequence: ++echoes } : { from: undefined }
      joined.get(name)?.topic.echo({ topic: name, data: copy, ...author })
    },

    topics: () => [...joined.keys()],

    async subscribers(name, { signal } = {}) {
      check(name, signal)
      return transport.subscribers(name, { signal })
    },

    close() {
      closed ??= Promise.all([...joined.keys()].map(leave)).then(() => transport.close?.())
      return closed
    },
  }
}
