import { toHex } from 'multiformats/bytes'
import { type ClosablePubSub, createPubSub, MAX_MESSAGE_SIZE, type PubSubOptions } from './create.ts'
import type { TopicSink } from './topic.ts'

/** Who hears whom over a `BroadcastChannel`, and how soon a closed tab is missed. */
export interface BroadcastPubSubOptions extends PubSubOptions {
  /** Those who give the same name hear each other. */
  readonly channel?: string | undefined
  /** Milliseconds between roll calls. A peer that misses three has left. */
  readonly interval?: number | undefined
}

type Post =
  | { readonly from: string; readonly topics: readonly string[]; readonly ask: boolean }
  | { readonly from: string; readonly topic: string; readonly data: Uint8Array }

const MISSES = 3

/** Pubsub between the tabs and workers of one origin, or the threads of one process. Nothing is signed. */
export function broadcastPubSub(options: BroadcastPubSubOptions = {}): ClosablePubSub {
  const id = toHex(crypto.getRandomValues(new Uint8Array(16)))
  const channel = new BroadcastChannel(options.channel ?? 'hashloom-pubsub')
  const sinks = new Map<string, TopicSink>()
  const peers = new Map<string, { readonly topics: ReadonlySet<string>; misses: number }>()
  const post = (message: Post): void => channel.postMessage(message)
  const report = (ask: boolean): void => post({ from: id, topics: [...sinks.keys()], ask })
  const subscribers = (topic: string): string[] =>
    [...peers].filter(([, { topics }]) => topics.has(topic)).map(([peer]) => peer)

  function update(peer: string, topics: ReadonlySet<string>): void {
    if (topics.size > 0) peers.set(peer, { topics, misses: 0 })
    else peers.delete(peer)
    for (const [topic, sink] of sinks) sink[topics.has(topic) ? 'join' : 'leave'](peer)
  }

  channel.onmessage = ({ data: message }) => {
    if (typeof message?.from !== 'string') return
    const { from, topic, data, topics, ask } = message
    if (data instanceof Uint8Array) void sinks.get(topic)?.receive({ topic, data, from })
    else if (Array.isArray(topics)) {
      update(from, new Set(topics))
      if (ask) report(false)
    }
  }

  // A tab that is killed says no goodbye. Each side asks, because a hidden tab's timers are slowed and its answers not.
  const rollCall = setInterval(() => {
    for (const [peer, state] of peers) if (++state.misses > MISSES) update(peer, new Set())
    report(true)
  }, options.interval ?? 3000)
  report(true)

  return createPubSub(
    {
      id,
      signaturePolicy: 'StrictSign',
      maxMessageSize: MAX_MESSAGE_SIZE,
      join(topic, sink) {
        sinks.set(topic, sink)
        report(false)
        for (const peer of subscribers(topic)) sink.join(peer)
        return () => {
          sinks.delete(topic)
          report(false)
        }
      },
      publish: (topic, data) => post({ from: id, topic, data }),
      subscribers,
      close() {
        clearInterval(rollCall)
        channel.close()
      },
    },
    options,
  )
}
