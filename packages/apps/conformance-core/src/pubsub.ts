import type { PubSub, PubSubMessage, SubscribeOptions, TopicListener } from '@hashloom/interface'
import { aborts, eventually, isSame, ok, rejects, same } from './assert.ts'
import { randomBytes, utf8 } from './samples.ts'
import { type Checks, register, type Setup, type TestFunction } from './suite.ts'

/** Gives a further peer each time that it is called, connected to the earlier ones. */
export type NewPeer = () => PubSub | Promise<PubSub>

/** The last argument of `testPubSub`. */
export interface PubSubSuiteOptions {
  /** How long to wait for a message or an event before a check fails, in milliseconds. The default is 30,000. */
  readonly timeout?: number | undefined
}

const TOPIC = 'conformance/t\u00f6pic'

interface Ear {
  readonly messages: PubSubMessage[]
  readonly events: string[]
  heard(data: string | Uint8Array): boolean
  close(): Promise<void>
}

async function listen(
  pubsub: PubSub,
  topic: string,
  own: Partial<TopicListener> = {},
  options?: SubscribeOptions,
): Promise<Ear> {
  const messages: PubSubMessage[] = []
  const events: string[] = []
  const listener: TopicListener = {
    message: (message) => void messages.push(message),
    join: (peer) => void events.push(`join ${peer}`),
    leave: (peer) => void events.push(`leave ${peer}`),
    ...own,
  }
  const subscription = await pubsub.subscribe(topic, listener, options)
  return {
    messages,
    events,
    heard: (data) => messages.some((message) => isSame(message.data, typeof data === 'string' ? utf8(data) : data)),
    close: () => subscription.close(),
  }
}

function checksWithin(timeout: number | undefined): Checks<NewPeer> {
  /** Messages may be lost, above all just after a peer has joined, so this one is sent until it has arrived. */
  async function deliver(from: PubSub, to: Ear, data: string | Uint8Array, topic = TOPIC): Promise<void> {
    await eventually(
      async () => (await from.subscribers(topic)).length > 0,
      'the sender learns of a subscriber',
      timeout,
    )
    let sent = 0
    async function arrived(): Promise<boolean> {
      if (Date.now() - sent > 500) {
        sent = Date.now()
        await from.publish(topic, typeof data === 'string' ? utf8(data) : data)
      }
      return to.heard(data)
    }
    await eventually(arrived, 'a message arrives', timeout)
  }

  return {
    async 'a message reaches each subscriber with its topic, bytes and sender'(next) {
      const [sender, first, second] = [await next(), await next(), await next()]
      same(new Set([sender.id, first.id, second.id]).size, 3, 'the number of different ids')
      const ears = [await listen(first, TOPIC), await listen(second, TOPIC)]
      for (const ear of ears) {
        await deliver(sender, ear, Uint8Array.of(0, 255, 10, 13, 128))
        const { topic, from } = ear.messages[0]!
        same(
          [topic, from],
          [TOPIC, sender.signaturePolicy === 'StrictSign' ? sender.id : undefined],
          'topic and sender',
        )
      }
    },

    async 'a message of the largest size arrives, and one byte more is ERR_LIMIT'(next) {
      const [sender, receiver] = [await next(), await next()]
      const bytes = randomBytes(sender.maxMessageSize + 1, 1)
      await deliver(sender, await listen(receiver, TOPIC), bytes.subarray(1))
      await rejects(() => sender.publish(TOPIC, bytes), 'ERR_LIMIT', 'publish')
    },

    async 'topics are kept apart, and nobody needs to listen'(next) {
      const [sender, receiver] = [await next(), await next()]
      await sender.publish(TOPIC, utf8('to nobody'))
      const [ear, other] = [await listen(receiver, TOPIC), await listen(receiver, `${TOPIC}/2`)]
      await deliver(sender, other, 'to the other', `${TOPIC}/2`)
      await deliver(sender, ear, 'to this one')
      same([ear.heard('to the other'), other.heard('to this one')], [false, false], 'messages on the wrong topic')
    },

    async 'a peer hears its own messages only with emitSelf'(next) {
      const [sender, receiver] = [await next(), await next()]
      const [quiet, echoing] = [
        await listen(sender, TOPIC, {}, { emitSelf: false }),
        await listen(sender, TOPIC, {}, { emitSelf: true }),
      ]
      await deliver(sender, await listen(receiver, TOPIC), 'mine')
      await eventually(() => echoing.heard('mine'), 'the echo', timeout)
      same(quiet.heard('mine'), false, 'an echo without emitSelf')
    },

    async 'a closed listener hears no more, and the topic is left with the last'(next) {
      const [sender, receiver] = [await next(), await next()]
      const [closed, open] = [await listen(receiver, TOPIC), await listen(receiver, TOPIC)]
      await closed.close()
      await closed.close()
      await deliver(sender, open, 'later')
      same([closed.messages.length, receiver.topics()], [0, [TOPIC]], 'messages and topics after the first has closed')
      await open.close()
      same(receiver.topics(), [], 'topics after the last has closed')
      await deliver(sender, await listen(receiver, TOPIC), 'again')
    },

    async 'listeners hear of the peers that are there, that come and that go'(next) {
      const [early, watcher, late] = [await next(), await next(), await next()]
      await listen(early, TOPIC)
      await eventually(
        async () => isSame(await watcher.subscribers(TOPIC), [early.id]),
        'subscribers lists a peer',
        timeout,
      )
      const { events } = await listen(watcher, TOPIC)
      const visitor = await listen(late, TOPIC)
      await eventually(
        () => events.includes(`join ${early.id}`) && events.includes(`join ${late.id}`),
        'the joins',
        timeout,
      )
      await visitor.close()
      await eventually(() => events.includes(`leave ${late.id}`), 'the leave', timeout)
      ok(!events.includes(`join ${watcher.id}`), 'a peer hears of its own join')
      await eventually(
        async () => isSame(await watcher.subscribers(TOPIC), [early.id]),
        'subscribers drops a peer',
        timeout,
      )
    },

    async 'a message that a validator does not accept reaches no listener'(next) {
      const [sender, receiver] = [await next(), await next()]
      const judged: PubSubMessage[] = []
      const validate: TopicListener['validate'] = async (message) => {
        judged.push(message)
        return isSame(message.data, utf8('bad')) ? 'ignore' : 'accept'
      }
      const [strict, other] = [await listen(receiver, TOPIC, { validate }), await listen(receiver, TOPIC)]
      await deliver(sender, { ...strict, heard: () => judged.length > 0 || other.heard('bad') }, 'bad')
      await deliver(sender, other, 'good')
      same([strict.heard('bad'), other.heard('bad')], [false, false], 'the ignored message')
    },

    async 'a listener that throws affects no other, and no later message'(next) {
      const [sender, receiver] = [await next(), await next()]
      function message(): never {
        throw new Error('thrown on purpose by the conformance suite')
      }
      await listen(receiver, TOPIC, { message })
      const ear = await listen(receiver, TOPIC)
      await deliver(sender, ear, 'first')
      await deliver(sender, ear, 'second')
    },

    async "every call rejects with an aborted signal's reason"(next) {
      const peer = await next()
      await aborts((options) => listen(peer, TOPIC, {}, options), 'subscribe')
      await aborts((options) => peer.publish(TOPIC, utf8('never'), options), 'publish')
      await aborts((options) => peer.subscribers(TOPIC, options), 'subscribers')
      same(peer.topics(), [], 'topics')
    },
  }
}

/** Checks delivery by topic between several peers, with joins, leaves and validators. */
export function testPubSub(test: TestFunction, setup: Setup<NewPeer>, { timeout }: PubSubSuiteOptions = {}): void {
  register(test, 'pubsub', checksWithin(timeout), setup)
}
