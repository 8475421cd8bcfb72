import type { PubSub, PubSubMessage } from '@hashloom/interface'
import { type ClosablePubSub, createPubSub, MAX_MESSAGE_SIZE, type PubSubOptions } from '../create.ts'
import type { HubCounters, MemoryPeer } from './peer.ts'

/** How one peer of a memory hub presents itself. */
export interface MemoryPeerOptions extends PubSubOptions {
  /** The default is `peer-1`, `peer-2` and so on. */
  readonly id?: string | undefined
  /** With `'StrictNoSign'`, its messages name no author. */
  readonly signaturePolicy?: PubSub['signaturePolicy'] | undefined
}

export interface Medium {
  readonly counters: HubCounters
  drop(message: PubSubMessage, to: string): boolean
}

/** As in gossipsub, a message spreads along connections between the peers that are on its topic and accept it. */
export function peerPubSub(
  self: MemoryPeer,
  medium: Medium,
  options: MemoryPeerOptions,
  close: () => void,
): ClosablePubSub {
  const { signaturePolicy = 'StrictSign' } = options
  const onTopic = (peer: MemoryPeer, topic: string): MemoryPeer[] =>
    [...peer.links.keys()].filter(({ sinks }) => sinks.has(topic))
  let sequence = 0n

  function spread(sender: MemoryPeer, message: PubSubMessage, seen: Set<MemoryPeer>): void {
    for (const peer of onTopic(sender, message.topic)) {
      if (seen.has(peer)) continue
      seen.add(peer)
      if (medium.drop(message, peer.id)) continue
      medium.counters.messages++
      void peer.sinks
        .get(message.topic)!
        .receive(message)
        .then((accepted) => accepted && spread(peer, message, seen))
    }
  }

  return createPubSub(
    {
      id: self.id,
      signaturePolicy,
      maxMessageSize: MAX_MESSAGE_SIZE,
      join(topic, sink) {
        self.sinks.set(topic, sink)
        for (const peer of onTopic(self, topic)) {
          sink.join(peer.id)
          peer.sinks.get(topic)?.join(self.id)
        }
        for (const peer of self.links.keys()) peer.sees(topic, self)
        return () => {
          self.sinks.delete(topic)
          for (const peer of onTopic(self, topic)) peer.sinks.get(topic)?.leave(self.id)
        }
      },
      publish(topic, data) {
        const author = signaturePolicy === 'StrictSign' ? { from: self.id, sequence: ++sequence } : { from: undefined }
        spread(self, { topic, data, ...author }, new Set([self]))
      },
      subscribers: (topic) => onTopic(self, topic).map(({ id }) => id),
      onSubscriber(listener) {
        self.watchers.add(listener)
        return () => void self.watchers.delete(listener)
      },
      close,
    },
    options,
  )
}
