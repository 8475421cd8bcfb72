import type { AbortOptions } from '@hashloom/interface'
import {
  type ClosablePubSub,
  createPubSub,
  MAX_MESSAGE_SIZE,
  type PubSubOptions,
  type TopicSink,
} from '@hashloom/pubsub'
import { pause } from '@hashloom/tasks'
import { base64url } from 'multiformats/bases/base64'
import { type Body, createClient, jsonLines, type KuboOptions } from './client.ts'
import { PeerList } from './poll.ts'

/** What `kuboPubSub` and `kuboNetwork` take beside the address. */
export interface KuboPubSubOptions extends KuboOptions, PubSubOptions {
  /** Milliseconds between looks at who is on a topic, and between attempts to subscribe again. The default is 500. */
  readonly interval?: number | undefined
}

interface Line {
  readonly from?: string
  readonly data?: string
  readonly seqno?: string
}

/**
 * The pubsub of a running Kubo, which needs `Pubsub.Enabled`. A subscription outlives a restart of the daemon.
 * Validators decide only what is delivered here: Kubo passes every message on.
 */
export async function kuboPubSub(
  address: string | URL,
  options: KuboPubSubOptions & AbortOptions = {},
): Promise<ClosablePubSub> {
  const client = createClient(address, options)
  const { interval = 500 } = options
  const { ID: id } = await client.json<{ ID: string }>('id', { signal: options.signal })
  // Fails at once, and says how to mend it, if pubsub is off.
  await client.json('pubsub/ls', { signal: options.signal })

  const argsOf = (topic: string): string[] => [base64url.encode(new TextEncoder().encode(topic))]
  const subscribers = async (topic: string, { signal }: AbortOptions): Promise<string[]> =>
    (await client.json<{ Strings: string[] | null }>('pubsub/peers', { args: argsOf(topic), signal })).Strings ?? []

  async function deliver(topic: string, response: Body, sink: TopicSink): Promise<void> {
    for await (const { from, data = 'u', seqno = 'u' } of jsonLines<Line>(response)) {
      if (from === undefined || from === id) continue
      const sequence = base64url.decode(seqno).reduce((sum, byte) => sum * 256n + BigInt(byte), 0n)
      await sink.receive({ topic, from, sequence, data: base64url.decode(data) })
    }
  }

  return createPubSub(
    {
      id,
      signaturePolicy: 'StrictSign',
      maxMessageSize: MAX_MESSAGE_SIZE,
      subscribers,

      async join(topic, sink) {
        const stop = new AbortController()
        const { signal } = stop
        const subscribe = (): Promise<Body> => client.open('pubsub/sub', { args: argsOf(topic), signal })
        let response: Body | undefined = await subscribe()

        async function listen(): Promise<void> {
          while (!signal.aborted) {
            const again = Date.now() + interval
            // While the subscription is down the topic has no peers, which is how listeners learn of it.
            response ??= await subscribe().catch(() => undefined)
            if (response !== undefined) await deliver(topic, response, sink).catch(() => {})
            response = undefined
            // Node's fetch ends an answer that has been silent for five minutes. After that there is no need to wait.
            await pause(Math.max(0, again - Date.now()), signal)
          }
        }

        const running = Promise.all([
          listen(),
          new PeerList((peer, present) => sink[present ? 'join' : 'leave'](peer)).follow(
            async () => (response === undefined ? [] : subscribers(topic, { signal })),
            interval,
            signal,
          ),
        ])
        return async () => {
          stop.abort()
          await running
        }
      },

      async publish(topic, data, { signal }) {
        await client.call('pubsub/pub', { args: argsOf(topic), file: new Blob([data as BlobPart]), signal })
      },
    },
    options,
  )
}
