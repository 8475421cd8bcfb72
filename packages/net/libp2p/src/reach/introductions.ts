import { HashloomError, type PeerStream, type PubSub, type Streams } from '@hashloom/interface'
import { namedPeer } from '../addresses.ts'
import type { Connections } from '../connections.ts'

// Gossipsub carries a topic only between peers that are on it, so two peers behind a relay would never meet. The relay
// knows who is on which topic, and tells. Each side sends one JSON array of strings: topics, and then peer ids.

const PROTOCOL = '/hashloom/introductions/1.0.0'

export interface Speaking extends Connections {
  readonly streams: Streams
  readonly pubsub: PubSub
}

const MAX_MESSAGE = 512 * 1024
const MAX_TOPICS = 256
const PER_TOPIC = 6
const MAX_PEERS = 32
const TIMEOUT_MS = 10_000
const TICK_MS = 250
const MAX_PAUSE_MS = 16_000

async function readList(stream: PeerStream): Promise<string[]> {
  const timer = setTimeout(() => stream.abort(new Error('it took too long')), TIMEOUT_MS)
  try {
    const decoder = new TextDecoder()
    let text = ''
    for await (const chunk of stream) {
      text += decoder.decode(chunk, { stream: true })
      if (text.length > MAX_MESSAGE) throw new HashloomError('ERR_LIMIT', `${stream.peer} sent too long a list`)
    }
    const list: unknown = JSON.parse(text)
    if (Array.isArray(list) && list.every((item) => typeof item === 'string')) return list
    throw new HashloomError('ERR_CORRUPT', `${stream.peer} sent no list of strings`)
  } catch (error) {
    stream.abort()
    throw error
  } finally {
    clearTimeout(timer)
  }
}

async function writeList(stream: PeerStream, list: readonly string[]): Promise<void> {
  await stream.write(new TextEncoder().encode(JSON.stringify(list)))
  await stream.end()
}

export async function serveIntroductions({ streams, pubsub }: Speaking): Promise<void> {
  await streams.handle(PROTOCOL, async (stream) => {
    const peers = new Set<string>()
    for (const topic of (await readList(stream)).slice(0, MAX_TOPICS)) {
      // The latest to come, so that a crowd forms a chain and nobody is dialled by all.
      const others = (await pubsub.subscribers(topic)).filter((peer) => peer !== stream.peer)
      for (const peer of others.slice(-PER_TOPIC)) peers.add(peer)
    }
    await writeList(stream, [...peers].slice(0, MAX_PEERS))
  })
}

/** Asks each relay whenever this node's topics or peers change, and then less and less often. */
export function seekIntroductions(network: Speaking, relays: readonly string[], closing: AbortSignal): void {
  if (relays.length === 0) return
  const addresses = new Map(relays.map((address) => [namedPeer(address).peer, address]))
  let known = ''
  let pause = TICK_MS
  let due = 0
  let asking = false

  async function ask(relay: string, topics: readonly string[]): Promise<void> {
    const stream = await network.streams.open(relay, PROTOCOL)
    await writeList(stream, topics.slice(0, MAX_TOPICS))
    const strangers = (await readList(stream))
      .slice(0, MAX_PEERS)
      .filter((peer) => /^\w+$/.test(peer) && !network.peers().includes(peer))
    for (const peer of strangers) network.connect(`${addresses.get(relay)}/p2p-circuit/p2p/${peer}`).catch(() => {})
  }

  const timer = setInterval(async () => {
    const [topics, peers] = [network.pubsub.topics(), network.peers()]
    const state = JSON.stringify([topics, peers])
    if (asking || topics.length === 0 || (state === known && Date.now() < due)) return
    pause = state === known ? Math.min(pause * 2, MAX_PAUSE_MS) : TICK_MS
    known = state
    asking = true
    // A relay of another make does not speak this, and a peer may hold no reservation. Neither is a fault.
    await Promise.allSettled(peers.filter((peer) => addresses.has(peer)).map((relay) => ask(relay, topics)))
    asking = false
    due = Date.now() + pause
  }, TICK_MS)
  closing.addEventListener('abort', () => clearInterval(timer))
}
