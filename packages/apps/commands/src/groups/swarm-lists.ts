import { HashloomError } from '@hashloom/interface'
import { formatPeerId } from '@hashloom/keys'
import type { DenyList } from '@hashloom/libp2p'
import type { CommandContext } from '../context.ts'
import { command, type Group, heading } from '../definition.ts'
import { lines } from '../text.ts'
import { libp2pOf, orNull, type Strings, stringsText } from './swarm-access.ts'

const FILTERS = 'Swarm.AddrFilters'
const ranges = { help: 'Ranges such as /ip4/192.168.0.0/ipcidr/16', variadic: true, stdin: true } as const

async function denyList(context: CommandContext): Promise<DenyList> {
  const { denied } = await libp2pOf(context)
  if (denied === undefined) throw new HashloomError('ERR_UNSUPPORTED', 'this libp2p node has a gater of its own')
  return denied
}

export const listCommands: Group = {
  'swarm filters': command({
    summary: 'List the ranges that are never dialled or accepted',
    network: 'required',
    run: async (request): Promise<Strings> => ({ Strings: orNull((await denyList(request)).list()) }),
    text: stringsText,
  }),

  'swarm filters add': command({
    summary: 'Add ranges to the filters, now and in the configuration',
    args: { address: ranges },
    network: 'required',
    async run(request): Promise<Strings> {
      const denied = await denyList(request)
      const { args, config } = request
      for (const range of args.address) {
        denied.add(range)
        await config.set(FILTERS, [...new Set([range, ...(config.get<string[]>(FILTERS) ?? [])])])
      }
      return { Strings: [...new Set(args.address)] }
    },
    text: stringsText,
  }),

  'swarm filters rm': command({
    summary: 'Remove ranges from the filters, or "all"',
    args: { address: ranges },
    network: 'required',
    async run(request): Promise<Strings> {
      const denied = await denyList(request)
      const { args, config } = request
      const removed = (['all', '*'].includes(args.address[0]!) ? denied.list() : args.address).filter(denied.remove)
      const left = config.get<string[]>(FILTERS)?.filter((range) => !removed.includes(range))
      await config.set(FILTERS, left)
      return { Strings: removed }
    },
    text: stringsText,
  }),

  'swarm peering': heading(
    'Manage the peers that are redialled',
    'Changes last until the daemon stops. Peering.Peers in the configuration lasts.',
  ),

  'swarm peering add': command({
    summary: 'Stay connected to peers',
    args: { address: { help: 'Addresses, each ending in /p2p/<id>', variadic: true } },
    network: 'required',
    async *run(request) {
      const { peering } = await libp2pOf(request)
      const { namedPeer } = await import('@hashloom/libp2p/peers')
      const peers = new Set(request.args.address.map((address) => namedPeer(address).peer))
      for (const address of request.args.address) peering.add(address)
      for (const ID of peers) yield { ID, Status: 'success' }
    },
    text: ({ ID, Status }) => `add ${ID} ${Status}\n`,
  }),

  'swarm peering ls': command({
    summary: 'List the peers that are redialled',
    network: 'required',
    async run(request) {
      const { peering } = await libp2pOf(request)
      return { Peers: peering.list().map(({ id, addresses }) => ({ ID: id, Addrs: addresses })) }
    },
    text: ({ Peers }) => lines(Peers.flatMap(({ ID, Addrs }) => [ID, ...Addrs.map((address) => `\t${address}`)])),
  }),

  'swarm peering rm': command({
    summary: 'Stop redialling peers',
    args: { id: { help: 'Their ids', variadic: true } },
    network: 'required',
    async *run(request) {
      const { peering } = await libp2pOf(request)
      for (const ID of request.args.id.map((id) => formatPeerId(id))) {
        peering.remove(ID)
        yield { ID, Status: 'success' }
      }
    },
    text: ({ ID, Status }) => `remove ${ID} ${Status}\n`,
  }),
}
