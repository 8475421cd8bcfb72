import {
  HashloomError,
  hasCode,
  type Network,
  type PeerStream,
  type PubSub,
  type Streams,
  type Subscription,
} from '@hashloom/interface'
import { namedPeer } from '../addresses.ts'
import type { Connections } from '../connections.ts'
import { hashName, Interests, Told } from './interests.ts'

// Gossipsub carries a topic only between peers that are on it, so two peers behind a relay would never meet. The relay
// knows who is on which topic, and tells. Each side sends one JSON array of strings: topics, and then peer ids.

const PROTOCOL = '/hashloom/introductions/1.0.0'
/** The same for interests. The lists are a token and changes, and then a token and peer ids. */
const INTERESTS_PROTOCOL = '/hashloom/introductions/2.0.0'

export interface Speaking extends Connections {
  readonly streams: Streams
  readonly pubsub: PubSub
}

const MAX_MESSAGE = 512 * 1024
const MAX_TOPICS = 256
/** Of the topics that its clients are on, a relay can find this many by their hash. */
const MAX_KNOWN_TOPICS = 65_536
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

export async function serveIntroductions({ streams, pubsub, onPeer }: Speaking): Promise<void> {
  const interests = new Interests()
  const topics = new Map<string, string>()
  onPeer(({ type, peer }) => type === 'disconnect' && interests.forget(peer))
  pubsub.onSubscriber?.((topic) => {
    const hash = hashName(pubsub.id, topic)
    topics.delete(hash)
    if (topics.set(hash, topic).size > MAX_KNOWN_TOPICS) topics.delete(topics.keys().next().value!)
  })

  /** Those who are on one of these topics, or have an interest in it. */
  async function introduce(asker: string, hashes: Iterable<string>, named = topics): Promise<string[]> {
    const peers = new Set<string>()
    for (const hash of hashes) {
      const topic = named.get(hash)
      for (const found of [interests.peers(hash), topic === undefined ? [] : await pubsub.subscribers(topic)]) {
        // The latest to come, so that a crowd forms a chain and nobody is dialled by all.
        for (const peer of found.filter((other) => other !== asker).slice(-PER_TOPIC)) peers.add(peer)
      }
    }
    return [...peers].slice(0, MAX_PEERS)
  }

  await streams.handle(PROTOCOL, async (stream) => {
    const asked = (await readList(stream)).slice(0, MAX_TOPICS)
    const named = new Map(asked.map((topic) => [hashName(pubsub.id, topic), topic]))
    await writeList(stream, await introduce(stream.peer, named.keys(), named))
  })
  await streams.handle(INTERESTS_PROTOCOL, async (stream) => {
    const [token = '', ...changes] = await readList(stream)
    const next = interests.change(stream.peer, token, changes)
    await writeList(stream, [next, ...(await introduce(stream.peer, interests.of(stream.peer)))])
  })
}

/** What a node wants to meet others about. */
export class Rendezvous {
  /** Whether each may be shown as a topic. */
  readonly names: Map<string, boolean> = new Map()
  /** Rises with each change. */
  version = 0

  readonly add: NonNullable<Network['rendezvous']> = (name, { topic = false } = {}) => {
    this.names.set(name, topic)
    this.version++
    return () => {
      this.names.delete(name)
      this.version++
    }
  }
}

/** Asks each relay whenever this node's topics, interests or peers change, and then less and less often. */
export function seekIntroductions(
  network: Speaking,
  relays: readonly string[],
  rendezvous: Rendezvous,
  closing: AbortSignal,
): void {
  if (relays.length === 0) return
  const addresses = new Map(relays.map((address) => [namedPeer(address).peer, address]))
  const told = new Map([...addresses.keys()].map((relay) => [relay, new Told(relay)]))
  /** Relays that introduce only by topic, as those of the first release do, and the topics that are joined for them. */
  const older = new Set<string>()
  const joined = new Map<string, Subscription>()
  let known = ''
  let pause = TICK_MS
  let due = 0
  let asking = false

  async function send(relay: string, protocol: string, list: readonly string[]): Promise<string[]> {
    const stream = await network.streams.open(relay, protocol)
    await writeList(stream, list)
    return readList(stream)
  }

  async function ask(relay: string, topics: readonly string[]): Promise<void> {
    const interested = await told
      .get(relay)!
      .update(rendezvous.names, (request) => send(relay, INTERESTS_PROTOCOL, request))
      .catch((error) => (hasCode(error, 'ERR_UNSUPPORTED') ? undefined : Promise.reject(error)))
    const subscribed = topics.length > 0 || !interested ? await send(relay, PROTOCOL, topics.slice(0, MAX_TOPICS)) : []
    if (interested) older.delete(relay)
    else older.add(relay)
    const peers = new Set([interested ?? [], subscribed].flatMap((found) => found.slice(0, MAX_PEERS)))
    for (const peer of peers) {
      if (!/^\w+$/.test(peer) || network.peers().includes(peer)) continue
      network.connect(`${addresses.get(relay)}/p2p-circuit/p2p/${peer}`).catch(() => {})
    }
  }

  async function joinForOlder(): Promise<void> {
    const shown = network.peers().some((peer) => older.has(peer))
      ? [...rendezvous.names].filter(([, topic]) => topic)
      : []
    const wanted = new Set(shown.slice(0, MAX_TOPICS / 2).map(([name]) => name))
    for (const [name, subscription] of joined) {
      if (!wanted.delete(name) && joined.delete(name)) await subscription.close()
    }
    for (const name of wanted) joined.set(name, await network.pubsub.subscribe(name, { message() {} }))
  }

  const timer = setInterval(async () => {
    const [topics, peers] = [network.pubsub.topics(), network.peers()]
    const state = JSON.stringify([topics, peers, rendezvous.version])
    const idle = topics.length + rendezvous.names.size === 0
    if (asking || (state === known && (idle || Date.now() < due))) return
    pause = state === known ? Math.min(pause * 2, MAX_PAUSE_MS) : TICK_MS
    known = state
    asking = true
    // A relay of another make does not speak this, and a peer may hold no reservation. Neither is a fault.
    await Promise.allSettled(peers.filter((peer) => addresses.has(peer)).map((relay) => ask(relay, topics)))
    await Promise.allSettled([joinForOlder()])
    asking = false
    due = Date.now() + pause
  }, TICK_MS)
  closing.addEventListener('abort', () => clearInterval(timer))
}
