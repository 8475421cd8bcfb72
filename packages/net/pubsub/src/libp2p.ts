import { HashloomError, type PubSubMessage, type Validation } from '@hashloom/interface'
import { raceSignal } from 'race-signal'
import { type ClosablePubSub, createPubSub, MAX_MESSAGE_SIZE, type PubSubOptions } from './create.ts'
import type { TopicSink } from './topic.ts'

interface Events {
  /** As on an `EventTarget`. */
  addEventListener(type: string, listener: (event: Event) => void): void
  /** As on an `EventTarget`. */
  removeEventListener(type: string, listener: (event: Event) => void): void
}

/** The parts of a js-libp2p node that are used, so that this package need not depend on libp2p. */
export interface Libp2pWithPubSub extends Events {
  /** Its text becomes the pubsub's `id`. */
  readonly peerId: object
  /** `pubsub` is gossipsub, or another service with the same methods. */
  readonly services: { readonly pubsub?: unknown }
}

interface Service extends Events {
  readonly globalSignaturePolicy: 'StrictSign' | 'StrictNoSign'
  readonly topicValidators: Map<string, (peer: object, message: Message) => Validation | Promise<Validation>>
  subscribe(topic: string): void
  unsubscribe(topic: string): void
  getTopics(): string[]
  getSubscribers(topic: string): object[]
  publish(topic: string, data: Uint8Array): Promise<unknown>
}

interface Message {
  readonly topic: string
  readonly data: Uint8Array
  readonly from?: object
  readonly sequenceNumber?: bigint
}

interface Change {
  readonly peerId: object
  readonly subscriptions: readonly { readonly topic: string; readonly subscribe: boolean }[]
}

/** Publishing to nobody is no error here, and nor is an unsigned message that repeats a recent one. */
const HARMLESS = /^PublishError\.(NoPeersSubscribedToTopic|InsufficientPeers|Duplicate)/

/** The service `pubsub` of a js-libp2p node, such as gossipsub. The node stays yours to stop. */
export function libp2pPubSub(libp2p: Libp2pWithPubSub, options: PubSubOptions = {}): ClosablePubSub {
  const service = libp2p.services.pubsub as Service
  if (typeof service?.getSubscribers !== 'function') {
    throw new HashloomError('ERR_INVALID', 'the libp2p node needs a service named pubsub, such as gossipsub()')
  }
  const id = String(libp2p.peerId)
  const sinks = new Map<string, TopicSink>()
  const subscribers = (topic: string): string[] => service.getSubscribers(topic).map(String)

  const stops = [
    listen<Message>(service, 'message', (message) => {
      if (String(message.from) !== id) sinks.get(message.topic)?.deliver(plain(message))
    }),
    listen<Change>(service, 'subscription-change', ({ peerId, subscriptions }) => {
      for (const { topic, subscribe } of subscriptions) sinks.get(topic)?.[subscribe ? 'join' : 'leave'](String(peerId))
    }),
    // The service forgets a peer that is gone without an event of its own.
    listen<object>(libp2p, 'peer:disconnect', (peer) => {
      for (const sink of sinks.values()) sink.leave(String(peer))
    }),
  ]

  return createPubSub(
    {
      id,
      signaturePolicy: service.globalSignaturePolicy,
      maxMessageSize: MAX_MESSAGE_SIZE,
      join(topic, sink) {
        // The application may use the same topic on the service itself: its subscription and validator stay.
        const shared = service.getTopics().includes(topic)
        const theirs = service.topicValidators.get(topic)
        service.topicValidators.set(topic, async (peer, message) => {
          const verdict = (await theirs?.(peer, message)) ?? 'accept'
          return verdict === 'accept' ? sink.validate(plain(message)) : verdict
        })
        sinks.set(topic, sink)
        service.subscribe(topic)
        for (const peer of subscribers(topic)) sink.join(peer)
        return () => {
          sinks.delete(topic)
          if (theirs === undefined) service.topicValidators.delete(topic)
          else service.topicValidators.set(topic, theirs)
          if (!shared && service.getTopics().includes(topic)) service.unsubscribe(topic)
        }
      },
      async publish(topic, data, { signal }) {
        try {
          await raceSignal(service.publish(topic, data), signal)
        } catch (error) {
          if (!(error instanceof Error && HARMLESS.test(error.message))) throw error
        }
      },
      subscribers,
      onSubscriber: (listener) =>
        listen<Change>(service, 'subscription-change', ({ peerId, subscriptions }) => {
          const peer = String(peerId)
          for (const { topic, subscribe } of subscriptions) if (subscribe) listener(topic, peer)
        }),
      close() {
        for (const stop of stops) stop()
      },
    },
    options,
  )
}

function plain({ topic, data, from, sequenceNumber }: Message): PubSubMessage {
  return { topic, data, from: from?.toString(), sequence: sequenceNumber }
}

function listen<Detail>(target: Events, type: string, listener: (detail: Detail) => void): () => void {
  const onEvent = (event: Event): void => listener((event as CustomEvent<Detail>).detail)
  target.addEventListener(type, onEvent)
  return () => target.removeEventListener(type, onEvent)
}
