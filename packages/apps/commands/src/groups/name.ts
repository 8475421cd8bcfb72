import { HashloomError } from '@hashloom/interface'
import { formatPeerId } from '@hashloom/keys'
import type { HashloomNode } from '@hashloom/node'
import { command, type Group, heading } from '../definition.ts'
import { parseDuration } from '../duration.ts'
import { readBytes } from '../input.ts'
import { lines } from '../text.ts'
import { inspectCommand, RECORD_LIMIT } from './name-inspect.ts'
import { SEARCH_OPTIONS, searchOptions } from './name-options.ts'

const IPNS_BASE = { type: 'string', default: 'base36', help: 'How to write names: b58mh, or a multibase' } as const
const OFFLINE_OPTIONS = {
  'allow-offline': { type: 'boolean', help: 'With no network, store the record here' },
  'allow-delegated': {
    type: 'boolean',
    help: 'Publish through HTTP routers alone',
    refused: 'a daemon sends records to all its routers; name them in Routing.DelegatedRouters',
  },
} as const

function checkOnline(online: boolean, options: { readonly 'allow-offline': boolean | undefined }): void {
  if (online || options['allow-offline']) return
  throw new HashloomError('ERR_OFFLINE', "can't publish while offline: start a daemon, or pass `--allow-offline`")
}

/** A duration that may start with days, as in `7d2h`. */
function parseLifetime(text: string): number {
  const [, days, rest] = /^(?:(\d+)d)?(.*)$/s.exec(text)!
  return Number(days ?? 0) * 86_400_000 + (days && !rest ? 0 : parseDuration(rest!, 'option "lifetime"'))
}

async function followed({ names }: HashloomNode): Promise<string[]> {
  const subscriptions = await names.subscriptions()
  if (subscriptions !== undefined) return subscriptions
  throw new HashloomError('ERR_INVALID', 'IPNS pubsub subsystem is not enabled; set Ipns.UsePubsub and start a daemon')
}

export const commands: Group = {
  'name inspect': inspectCommand,
  'name pubsub': heading('Inspect the names that are followed over pubsub'),

  'name publish': command({
    summary: "Point a key's name at a path",
    description: 'A running daemon renews the record before it expires. Publishing does not pin the content.',
    args: { 'ipfs-path': { help: 'A CID or a path', stdin: true } },
    options: {
      key: { type: 'string', alias: 'k', default: 'self', help: 'The name or id of the key' },
      resolve: { type: 'boolean', default: true, help: 'First check that the path leads somewhere' },
      lifetime: { type: 'string', alias: 't', default: '48h0m0s', help: 'How long the record is valid' },
      ttl: { type: 'string', default: '5m0s', help: 'How long others may cache it' },
      quieter: { type: 'boolean', alias: 'Q', help: 'Print only the name' },
      v1compat: { type: 'boolean', default: true, help: 'Add the older signature too' },
      sequence: { type: 'string', help: 'The sequence number, above the present one' },
      'ipns-base': IPNS_BASE,
      ...OFFLINE_OPTIONS,
    },
    network: 'optional',
    async run({ args: { 'ipfs-path': path }, options, node, online, signal }) {
      checkOnline(online, options)
      if (options.sequence !== undefined && !/^\d{1,20}$/.test(options.sequence)) {
        throw new HashloomError('ERR_INVALID', 'option "sequence" takes a whole number')
      }
      const { names, dag, blocks, keys } = await node()
      const Name = formatPeerId((await keys.info(options.key)).id, options['ipns-base'])
      const settings = {
        key: options.key,
        lifetime: parseLifetime(options.lifetime),
        ttl: parseDuration(options.ttl, 'option "ttl"'),
        sequence: options.sequence === undefined ? undefined : BigInt(options.sequence),
        v1Compatible: options.v1compat,
      }
      if (options.resolve) await blocks.get((await dag.resolve(path, { signal })).cid, { signal })
      return { Name, Value: (await names.publish(path, { ...settings, signal })).value }
    },
    text: ({ Name, Value }, { options }) => (options.quieter ? `${Name}\n` : `Published to ${Name}: ${Value}\n`),
  }),

  'name resolve': command({
    summary: 'Print what a name points to',
    args: { name: { help: "A key's name or a domain; by default this node's own", optional: true } },
    options: {
      recursive: { type: 'boolean', alias: 'r', default: true, help: 'Follow names that point to names' },
      nocache: { type: 'boolean', alias: 'n', help: 'Ask the network even if an answer is cached' },
      stream: { type: 'boolean', alias: 's', help: 'Over RPC, send the answer as a stream' },
      ...SEARCH_OPTIONS,
    },
    network: 'optional',
    run({ args, options, node, signal }) {
      async function resolve(): Promise<{ Path: string }> {
        const { names, keys } = await node()
        const name = args.name ?? (await keys.info('self')).id
        return {
          Path: (await names.resolve(name, { ...searchOptions(options), noCache: options.nocache, signal })).path,
        }
      }
      async function* stream(): AsyncIterable<{ Path: string }> {
        yield await resolve()
      }
      return options.stream ? stream() : resolve()
    },
    text: ({ Path }) => `${Path}\n`,
  }),

  'name get': command({
    summary: 'Print the signed record of a name, as bytes',
    args: { name: { help: "A key's name" } },
    network: 'optional',
    async run({ args, node, signal, describe }) {
      const record = await (await node()).names.record(args.name, { signal })
      describe({ type: 'application/vnd.ipfs.ipns-record' })
      return record
    },
  }),

  'name put': command({
    summary: 'Store and pass on a record that was signed elsewhere',
    args: { name: { help: "The key's name" } },
    files: { name: 'record', help: 'The record' },
    options: {
      force: {
        type: 'boolean',
        alias: 'f',
        help: 'Skip the checks',
        refused: 'only a valid, current record is stored',
      },
      quiet: { type: 'boolean', alias: 'q', help: 'Print nothing' },
      ...OFFLINE_OPTIONS,
    },
    network: 'optional',
    async run({ args, options, file, node, online, signal }) {
      checkOnline(online, options)
      const record = await readBytes(file(), RECORD_LIMIT, 'the record')
      const { name, value } = await (await node()).names.put(args.name, record, { signal })
      return { Name: name, Value: value }
    },
    text: ({ Name }, { options }) => (options.quiet ? '' : `${Name}\n`),
  }),

  'name pubsub state': command({
    summary: 'Say whether names go over pubsub',
    network: 'optional',
    run: async ({ node }) => ({ Enabled: (await (await node()).names.subscriptions()) !== undefined }),
    text: ({ Enabled }) => (Enabled ? 'enabled\n' : 'disabled\n'),
  }),

  'name pubsub subs': command({
    summary: 'List the names that are followed',
    options: { 'ipns-base': IPNS_BASE },
    network: 'optional',
    run: async ({ options, node }) => ({
      Strings: (await followed(await node())).map((name) => `/ipns/${formatPeerId(name, options['ipns-base'])}`),
    }),
    text: ({ Strings }) => lines(Strings),
  }),

  'name pubsub cancel': command({
    summary: 'Stop following a name',
    args: { name: { help: "A key's name" } },
    network: 'optional',
    async run({ args, node }) {
      await followed(await node())
      return { Canceled: await (await node()).names.unsubscribe(args.name) }
    },
    text: ({ Canceled }) => (Canceled ? 'canceled\n' : 'no subscription\n'),
  }),
}
