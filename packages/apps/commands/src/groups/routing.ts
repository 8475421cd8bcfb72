import { parseCid, walk } from '@hashloom/dag'
import { HashloomError, type PeerInfo } from '@hashloom/interface'
import { formatPeerId } from '@hashloom/keys'
import { publicBlocks } from '@hashloom/scopes'
import { type Command, command, type Group } from '../definition.ts'
import { readBytes } from '../input.ts'
import { EVENT, type QueryEvent, routerOf, stamped, verbose } from './routing-events.ts'
import { isLibp2p, networkOf } from './swarm-access.ts'

/** The IPNS specification's limit. */
const MAX_RECORD = 10 * 1024

function nameIn(key: string): string {
  if (!key.startsWith('/ipns/')) throw new HashloomError('ERR_INVALID', 'invalid key: only /ipns/<name> is stored')
  return formatPeerId(key)
}

function found(Type: number, { id, addresses }: PeerInfo): QueryEvent {
  return { Extra: '', ID: '', Responses: [{ ID: id, Addrs: addresses }], Type }
}

export const reprovide: Command = command({
  summary: 'Announce the pinned roots again, in the background',
  network: 'required',
  async run(request) {
    await routerOf(request, 'provide')
    const { announcer } = await request.node()
    if (announcer === undefined) throw new HashloomError('ERR_INVALID', 'Provide.Enabled is false')
    announcer.announceAll()
  },
})

export const commands: Group = {
  'routing findprovs': command({
    summary: 'Find the peers that provide a block',
    args: { key: { help: 'Its CID', variadic: true } },
    options: { verbose, 'num-providers': { type: 'integer', alias: 'n', default: 20, help: 'How many to find' } },
    network: 'required',
    async *run(request) {
      const { args, options, signal } = request
      const wanted = options['num-providers']
      if (wanted < 1) throw new HashloomError('ERR_INVALID', 'number of providers must be greater than 0')
      const cids = args.key.map((key) => parseCid(key))
      const router = await routerOf(request, 'findProviders')
      for (const cid of cids) {
        const seen = new Set<string>()
        for await (const provider of router.findProviders(cid, { signal })) {
          if (!seen.has(provider.id)) yield found(EVENT.provider, provider)
          if (seen.add(provider.id).size >= wanted) break
        }
      }
    },
    text: ({ Type, Responses }, { options }) =>
      Type === EVENT.provider
        ? stamped(
            Responses!.map(({ ID }) => (options.verbose ? `provider: ${ID}` : ID)),
            options.verbose,
          )
        : '',
  }),

  'routing findpeer': command({
    summary: 'Find the addresses of a peer',
    args: { peerID: { help: 'Its id', variadic: true } },
    options: { verbose },
    network: 'required',
    async *run(request) {
      const { signal } = request
      const network = await networkOf(request)
      for (const id of request.args.peerID.map((each) => formatPeerId(each))) {
        if (id === network.id) {
          throw new HashloomError('ERR_INVALID', 'finding your own node in the DHT is currently not supported')
        }
        const near =
          isLibp2p(network) && network.peers().includes(id) && (await network.inspect.peer(id, { signal, wait: true }))
        yield found(
          EVENT.finalPeer,
          near && near.addresses.length > 0
            ? near
            : await (await routerOf(request, 'findPeer')).findPeer(id, { signal }),
        )
      }
    },
    text: ({ Type, Responses }, { options }) =>
      Type === EVENT.finalPeer
        ? stamped(
            Responses!.flatMap(({ Addrs }) => Addrs),
            options.verbose,
          )
        : '',
  }),

  'routing provide': command({
    summary: 'Announce now that this node has blocks',
    args: { key: { help: 'Their CIDs', variadic: true, stdin: true } },
    options: { verbose, recursive: { type: 'boolean', alias: 'r', help: 'Announce every block under them too' } },
    network: 'required',
    async *run(request) {
      const { args, options, signal } = request
      const cids = args.key.map((key) => parseCid(key))
      const blocks = publicBlocks((await request.node()).repository)
      for (const cid of cids) {
        if (!(await blocks.has(cid, { signal }))) {
          throw new HashloomError('ERR_NOT_FOUND', `block ${cid} not found locally, cannot provide`)
        }
      }
      const router = await routerOf(request, 'provide')
      const all = options.recursive ? walk(blocks, cids, { signal }) : cids.map((cid) => ({ cid }))
      for await (const { cid } of all) await router.provide(cid, { signal })
    },
    text: () => '',
  }),

  'routing reprovide': reprovide,

  'routing get': command({
    summary: 'Print the best IPNS record of a name',
    args: { key: { help: '/ipns/<name>', variadic: true } },
    network: 'required',
    async run({ args, node, signal }): Promise<QueryEvent> {
      if (args.key.length > 1) throw new HashloomError('ERR_INVALID', 'give one key at a time')
      const record = await (await node()).names.record(nameIn(args.key[0]!), { signal })
      return { Extra: Buffer.from(record).toString('base64'), ID: '', Responses: null, Type: EVENT.value }
    },
    async cli({ run, show, terminal }) {
      for await (const value of run())
        await (terminal.json ? show(value) : terminal.write(Buffer.from(value.Extra, 'base64')))
    },
  }),

  'routing put': command({
    summary: 'Send a signed IPNS record to the routers',
    args: { key: { help: '/ipns/<name>' } },
    files: { name: 'value-file', help: 'The record' },
    options: { 'allow-offline': { type: 'boolean', help: 'With no network, only store it' } },
    network: 'optional',
    async run({ args, options, node, file, signal }): Promise<QueryEvent> {
      const name = nameIn(args.key)
      const { names, network } = await node()
      if (network === undefined && !options['allow-offline']) {
        throw new HashloomError('ERR_OFFLINE', "can't put while offline: pass `--allow-offline` to override")
      }
      await names.put(name, await readBytes(file(), MAX_RECORD, 'a record'), { signal })
      return { Extra: '', ID: name, Responses: null, Type: EVENT.value }
    },
    text: ({ ID }) => `${ID}\n`,
  }),
}
