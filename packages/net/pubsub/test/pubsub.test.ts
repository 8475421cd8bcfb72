import type { PubSubMessage } from '@hashloom/interface'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { broadcastPubSub, type ClosablePubSub, createPubSub, memoryHub, type PubSubOptions } from '../src/index.ts'

const until = (check: () => unknown) => vi.waitFor(check, { timeout: 30_000, interval: 2 })
const closing = (pubsub: ClosablePubSub) => {
  onTestFinished(() => pubsub.close())
  return pubsub
}

function recorder() {
  const log: string[] = []
  return {
    log,
    message: ({ data }: PubSubMessage) => log.push(`message ${data[0]}`),
    join: (peer: string) => log.push(`join ${peer}`),
    leave: (peer: string) => log.push(`leave ${peer}`),
  }
}

const media = {
  memory: () => memoryHub().pubsub,
  BroadcastChannel: () => {
    const channel = expect.getState().currentTestName
    return (options?: PubSubOptions) => broadcastPubSub({ ...options, channel })
  },
}

describe.each(Object.entries(media))('%s', (_name, medium) => {
  async function pair(options?: PubSubOptions) {
    const make = medium()
    return [closing(make(options)), closing(make(options))] as const
  }

  test('a listener hears of peers, of messages in order, and of the end', async () => {
    const [a, b] = await pair()
    const [first, late] = [recorder(), recorder()]
    await a.subscribe('t', first)
    const subscription = await b.subscribe('t', recorder())
    await until(() => expect(first.log).toEqual([`join ${b.id}`]))
    await a.subscribe('t', late)
    const data = Uint8Array.of(1)
    await b.publish('t', data)
    data[0] = 2
    await b.publish('other', Uint8Array.of(9))
    await b.publish('t', data)
    await until(() => expect(late.log).toHaveLength(3))
    await subscription.close()
    await until(() => expect(first.log).toEqual([`join ${b.id}`, 'message 1', 'message 2', `leave ${b.id}`]))
    expect(late.log).toEqual(first.log)
    expect([a.topics(), b.topics(), await a.subscribers('t')]).toEqual([['t'], [], []])
  })

  test('emitSelf is set for the adapter or for one listener', async () => {
    const [a] = await pair({ emitSelf: true })
    const [hears, deaf] = [recorder(), recorder()]
    await a.subscribe('t', hears)
    await a.subscribe('t', deaf, { emitSelf: false })
    await a.publish('t', Uint8Array.of(1))
    expect([hears.log, deaf.log]).toEqual([['message 1'], []])
  })

  test('validators filter without reordering, and a listener that throws harms no other', async () => {
    const errors: unknown[] = []
    const [a, b] = await pair({ onError: (error) => errors.push(error) })
    const heard = recorder()
    await a.subscribe('t', {
      message() {
        throw new Error('oops')
      },
      async validate({ data: [n] }) {
        if (n === 1) await new Promise((resolve) => setTimeout(resolve, 5))
        if (n === 2) throw new Error('garbage')
        return n === 3 ? 'ignore' : 'accept'
      },
    })
    await a.subscribe('t', heard)
    for (const n of [1, 2, 3, 4]) await b.publish('t', Uint8Array.of(n))
    await until(() => expect(heard.log).toEqual(['message 1', 'message 4']))
    expect(errors).toHaveLength(2)
  })

  test('bad arguments, and use after close, are refused', async () => {
    const [a] = await pair()
    await expect(a.publish('', new Uint8Array())).rejects.toMatchObject({ code: 'ERR_INVALID' })
    await expect(a.publish('t', 'text' as never)).rejects.toMatchObject({ code: 'ERR_INVALID' })
    await a.publish('t', new Uint8Array(a.maxMessageSize))
    await expect(a.publish('t', new Uint8Array(a.maxMessageSize + 1))).rejects.toMatchObject({ code: 'ERR_LIMIT' })
    await a.close()
    await expect(a.subscribe('t', recorder())).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  })
})

test('a tab that dies without a goodbye is found to have left', async () => {
  const heard = recorder()
  await closing(broadcastPubSub({ channel: 'dies', interval: 5 })).subscribe('t', heard)
  const tab = new BroadcastChannel('dies')
  for (const post of [null, { from: 1 }, { from: 'tab', topics: ['t'], ask: false }]) tab.postMessage(post)
  tab.close()
  await until(() => expect(heard.log).toEqual(['join tab', 'leave tab']))
})

test('under StrictNoSign a message names no author', async () => {
  const hub = memoryHub()
  const authors: unknown[] = []
  await hub.pubsub().subscribe('t', { message: ({ from }) => authors.push(from) })
  await hub.pubsub({ id: 'signer' }).publish('t', Uint8Array.of(1))
  await hub.pubsub({ signaturePolicy: 'StrictNoSign' }).publish('t', Uint8Array.of(1))
  await until(() => expect(authors).toEqual(['signer', undefined]))
})

test('a transport sees joins and leaves in turn, and a failed join can be tried again', async () => {
  const steps: string[] = []
  const pubsub = createPubSub({
    id: 'me',
    signaturePolicy: 'StrictSign',
    maxMessageSize: 10,
    publish() {},
    subscribers: () => [],
    async join() {
      if (steps.push('join') === 1) throw new Error('down')
      return async () => {
        await new Promise((resolve) => setTimeout(resolve, 5))
        steps.push('leave')
      }
    },
  })
  await expect(pubsub.subscribe('t', recorder())).rejects.toThrow('down')
  void (await pubsub.subscribe('t', recorder())).close()
  await pubsub.subscribe('t', recorder())
  expect(steps).toEqual(['join', 'join', 'leave', 'join'])
})

test('a topic with half a surrogate pair is refused, since on the wire it would be another', async () => {
  const pubsub = memoryHub().pubsub()
  const half = '😀'.slice(0, 1)
  const calls = [
    pubsub.subscribe(half, { message() {} }),
    pubsub.publish(half, Uint8Array.of(1)),
    pubsub.subscribers(half),
  ]
  await Promise.all(calls.map((call) => expect(call).rejects.toThrow('half a surrogate pair')))
  await (await pubsub.subscribe('😀', { message() {} })).close()
})
