import type { Blockstore, PeerEvent, PeerStream } from '@hashloom/interface'
import type { TopicSink } from '../topic.ts'

/** Totals over a hub, for tests that count work instead of time. */
export interface HubCounters {
  /** Deliveries of a pubsub message to a peer. */
  messages: number
  /** Blocks that one peer fetched from another. */
  blocks: number
  /** Streams that were opened. */
  streams: number
  /** Written to streams. */
  streamBytes: number
}

/** One member of a hub. */
export class MemoryPeer {
  readonly id: string
  readonly blocks: Blockstore | undefined
  /** The connected peers, each with the streams that are open to it. */
  readonly links: Map<MemoryPeer, Set<PeerStream>> = new Map()
  readonly sinks: Map<string, TopicSink> = new Map()
  readonly handlers: Map<string, (stream: PeerStream) => void | Promise<void>> = new Map()
  readonly listeners: Set<(event: PeerEvent) => void> = new Set()
  /** Hear of each neighbour that enters a topic. */
  readonly watchers: Set<(topic: string, peer: string) => void> = new Set()

  constructor(id: string, blocks?: Blockstore) {
    this.id = id
    this.blocks = blocks
  }

  neighbour(id: string): MemoryPeer | undefined {
    return [...this.links.keys()].find((peer) => peer.id === id)
  }

  link(other: MemoryPeer): void {
    if (this.links.has(other)) return
    const streams = new Set<PeerStream>()
    this.links.set(other, streams)
    other.links.set(this, streams)
    this.#changed('connect', other)
    other.#changed('connect', this)
  }

  unlink(other: MemoryPeer, reason: Error): void {
    const streams = this.links.get(other)
    if (streams === undefined) return
    this.links.delete(other)
    other.links.delete(this)
    for (const stream of streams) stream.abort(reason)
    this.#changed('disconnect', other)
    other.#changed('disconnect', this)
  }

  sees(topic: string, subscriber: MemoryPeer): void {
    for (const watcher of [...this.watchers]) watcher(topic, subscriber.id)
  }

  #changed(type: PeerEvent['type'], other: MemoryPeer): void {
    for (const listener of [...this.listeners]) listener({ type, peer: other.id })
    for (const [topic, sink] of this.sinks) {
      if (other.sinks.has(topic)) sink[type === 'connect' ? 'join' : 'leave'](other.id)
    }
    if (type === 'connect') for (const topic of other.sinks.keys()) this.sees(topic, other)
  }
}
