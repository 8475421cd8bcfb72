import { decodeName } from '@hashloom/filenames'
import { HashloomError, messageOf, type PubSub, type PubSubMessage } from '@hashloom/interface'
import { decodeText } from '@hashloom/text'
import { base64url } from 'multiformats/bases/base64'
import { BASES } from '../bases.ts'
import type { CommandContext } from '../context.ts'
import { command, type Group } from '../definition.ts'
import { readBytes } from '../input.ts'
import { escapeControls, lines } from '../text.ts'
import { isLibp2p, networkOf, type Strings, stringsText } from './swarm-access.ts'

/** What waits for a subscriber that reads too slowly. Beyond it, the subscription fails rather than skip messages. */
const MAX_BACKLOG = 32 * 1024 * 1024
const MESSAGE_OVERHEAD = 256

async function pubsubOf(context: CommandContext): Promise<PubSub> {
  if (!context.activity.pubsubCommands) {
    const advice = 'run daemon with --enable-pubsub-experiment to use'
    throw new HashloomError('ERR_UNSUPPORTED', `experimental pubsub feature not enabled, ${advice}`)
  }
  const { pubsub } = await networkOf(context)
  if (pubsub === undefined) throw new HashloomError('ERR_UNSUPPORTED', "this node's network has no pubsub")
  return pubsub
}

// Over RPC a topic is multibase text. On the command line it is plain, and the `cli` hooks encode it.
const toWire = (topic: string): string => base64url.encode(new TextEncoder().encode(topic))

function isMultibase(text: string): boolean {
  // Decoding some bases takes quadratic time.
  if (text.length > 1024) return false
  try {
    return BASES.find(({ prefix }) => text.startsWith(prefix))?.decoder.decode(text) !== undefined
  } catch {
    return false
  }
}

function fromWire(text: string): string {
  let bytes: Uint8Array
  try {
    bytes = base64url.decode(text)
  } catch (error) {
    const form = isMultibase(text) ? 'base64url encoded' : 'multibase encoded, as base64url'
    throw new HashloomError('ERR_INVALID', `URL arg must be ${form}: ${messageOf(error)}`)
  }
  return decodeText(bytes, 'the topic')
}

async function* messages(
  pubsub: PubSub,
  topic: string,
  { signal, describe }: CommandContext,
): AsyncGenerator<PubSubMessage> {
  let waiting: PubSubMessage[] = []
  let size = 0
  let wake = (): void => {}
  const onAbort = (): void => wake()
  const message = (received: PubSubMessage): void => {
    size += received.data.length + MESSAGE_OVERHEAD
    if (size <= MAX_BACKLOG) waiting.push(received)
    wake()
  }
  const subscription = await pubsub.subscribe(topic, { message }, { signal, emitSelf: true })
  signal.addEventListener('abort', onAbort)
  try {
    describe({})
    for (;;) {
      signal.throwIfAborted()
      const [ready, overflowed] = [waiting, size > MAX_BACKLOG]
      waiting = []
      size = 0
      if (ready.length === 0)
        await new Promise<void>((resolve) => {
          wake = resolve
        })
      yield* ready
      if (overflowed) throw new HashloomError('ERR_LIMIT', `messages on ${topic} came faster than they were read`)
    }
  } finally {
    signal.removeEventListener('abort', onAbort)
    await subscription.close()
  }
}

export const commands: Group = {
  'pubsub pub': command({
    summary: 'Publish a message',
    args: { topic: { help: 'The topic' } },
    files: { name: 'data', help: 'The message' },
    network: 'required',
    async run(request) {
      const pubsub = await pubsubOf(request)
      const topic = fromWire(request.args.topic)
      const data = await readBytes(request.file(), pubsub.maxMessageSize, 'a message')
      await pubsub.publish(topic, data, { signal: request.signal })
    },
    async cli({ args, run }) {
      for await (const _ of run({}, { topic: toWire(args.topic) }));
    },
  }),

  'pubsub sub': command({
    summary: 'Print the messages of a topic as they come',
    description: 'Messages are printed as they are, with nothing between them. --json gives a line for each.',
    args: { topic: { help: 'The topic' } },
    network: 'required',
    async *run(request) {
      const topic = fromWire(request.args.topic)
      for await (const { from, data, sequence } of messages(await pubsubOf(request), topic, request)) {
        const seqno = Buffer.from((sequence ?? 0n).toString(16).padStart(16, '0'), 'hex')
        yield {
          from,
          data: base64url.encode(data),
          seqno: base64url.encode(seqno),
          topicIDs: [toWire(topic)],
        }
      }
    },
    async cli({ args, run, show, terminal }) {
      for await (const value of run({}, { topic: toWire(args.topic) })) {
        const data = base64url.decode(value.data)
        // Anybody may publish, so a terminal gets text, in which control characters and stray bytes are shown.
        await (terminal.json ? show(value) : terminal.write(terminal.outputIsTerminal ? decodeName(data) : data))
      }
    },
  }),

  'pubsub ls': command({
    summary: 'List the topics that this node is on',
    network: 'required',
    run: async (request) => ({ Strings: (await pubsubOf(request)).topics().map(toWire) }),
    text: ({ Strings }) => lines(Strings?.map((topic) => escapeControls(fromWire(topic)))),
  }),

  'pubsub peers': command({
    summary: 'List the peers on a topic, or all that speak pubsub',
    args: { topic: { help: 'The topic', optional: true } },
    network: 'required',
    async run(request): Promise<Strings> {
      const { args, signal } = request
      const pubsub = await pubsubOf(request)
      if (args.topic !== undefined)
        return { Strings: (await pubsub.subscribers(fromWire(args.topic), { signal })).sort() }
      const network = await networkOf(request)
      const peers = isLibp2p(network) ? network.libp2p.services.pubsub.getPeers().map(String) : network.peers()
      return { Strings: peers.sort() }
    },
    text: stringsText,
    async cli({ args, run, show }) {
      for await (const value of run({}, { topic: args.topic && toWire(args.topic) })) await show(value)
    },
  }),
}
