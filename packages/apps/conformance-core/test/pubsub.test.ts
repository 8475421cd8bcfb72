import { testPubSub } from '@hashloom/conformance-core'
import type { PubSub } from '@hashloom/interface'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { broadcastPubSub, memoryHub } from '@hashloom/pubsub'
import { describe, expect, test, vi } from 'vitest'
import { broken, type Fault, finds } from './failures.ts'

// One check has a listener throw, which the adapters log.
vi.spyOn(console, 'error').mockImplementation(() => {})

describe('memory', () =>
  testPubSub(test, () => {
    const hub = memoryHub()
    return () => hub.pubsub()
  }))

describe('BroadcastChannel', () =>
  testPubSub(test, ({ onEnd }) => () => {
    const pubsub = broadcastPubSub()
    onEnd(() => pubsub.close())
    return pubsub
  }))

describe('libp2p', () =>
  testPubSub(test, ({ onEnd }) => {
    const addresses: string[] = []
    return async () => {
      const node = await createNode({ network: libp2pNetwork({ listen: ['/ip4/127.0.0.1/tcp/0'] }) })
      onEnd(() => node.close())
      for (const address of addresses) await node.network.connect(address)
      addresses.push(node.network.addresses[0]!)
      return node.network.pubsub!
    }
  }))

test.each<Fault<PubSub>>([
  [
    'loses the sender',
    /sender/,
    (s) => ({
      subscribe: (topic, l, o) => s.subscribe(topic, { ...l, message: (m) => l.message({ ...m, from: undefined }) }, o),
    }),
  ],
  [
    'always echoes',
    /emitSelf/,
    (s) => ({ subscribe: (topic, l, o) => s.subscribe(topic, l, { ...o, emitSelf: true }) }),
  ],
  [
    'never unsubscribes',
    /closed listener/,
    (s) => ({ subscribe: (topic, l, o) => s.subscribe(topic, l, o).then(() => ({ close: async () => {} })) }),
  ],
  [
    'skips validators',
    /validator/,
    (s) => ({ subscribe: (topic, l, o) => s.subscribe(topic, { ...l, validate: undefined }, o) }),
  ],
  [
    'tells of no leave',
    /that go/,
    (s) => ({ subscribe: (topic, l, o) => s.subscribe(topic, { ...l, leave: undefined }, o) }),
  ],
  ['overstates its limit', /largest size/, (s) => ({ maxMessageSize: s.maxMessageSize + 1 })],
])('the pubsub suite fails an adapter that %s', async (_, check, replace) => {
  const setup = () => {
    const hub = memoryHub()
    return () => broken<PubSub>(hub.pubsub(), replace)
  }
  expect(await finds(check, (test) => testPubSub(test, setup, { timeout: 300 }))).toBe(true)
})
