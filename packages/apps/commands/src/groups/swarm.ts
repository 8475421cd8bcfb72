import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { formatDuration } from '../duration.ts'
import { escapeControls, lines, table } from '../text.ts'
import { type IdValue, idValue, libp2pOf, networkOf, orNull, type Strings, stringsText } from './swarm-access.ts'
import { listCommands } from './swarm-lists.ts'

const address = { help: 'Addresses, each ending in /p2p/<id>', variadic: true, stdin: true } as const
const UNKNOWN: IdValue = { ID: '', PublicKey: '', Addresses: null, AgentVersion: '', Protocols: null }
const DIRECTIONS = ['', 'inbound', 'outbound']

/** The addresses by the peer that they lead to. */
async function byPeer(addresses: readonly string[]): Promise<Map<string, string[]>> {
  const { namedPeer } = await import('@hashloom/libp2p/peers')
  const peers = new Map<string, string[]>()
  for (const each of addresses) {
    const { peer } = namedPeer(each)
    peers.set(peer, [...(peers.get(peer) ?? []), each])
  }
  return peers
}

export const commands: Group = {
  'swarm peers': command({
    summary: 'List the open connections',
    options: {
      verbose: { type: 'boolean', alias: 'v', help: 'All of the options below' },
      streams: { type: 'boolean', help: 'List the open streams' },
      latency: { type: 'boolean', help: 'Print the time of a round trip' },
      direction: { type: 'boolean', help: 'Print who dialled' },
      identify: { type: 'boolean', help: 'With --json, add what the peer says of itself' },
    },
    network: 'required',
    async run(request) {
      const { inspect } = await libp2pOf(request)
      const { options, signal } = request
      const shows = (name: keyof typeof options): boolean => options.verbose === true || options[name] === true
      const sorted = inspect.connections().sort((a, b) => (a.address < b.address ? -1 : 1))
      const peers = sorted.map(async ({ address, peer, latency, direction, streams }) => ({
        Addr: address,
        Peer: peer,
        ...(shows('latency') && { Latency: latency === undefined ? 'n/a' : formatDuration(latency) }),
        ...(shows('direction') && { Direction: DIRECTIONS.indexOf(direction) }),
        ...(shows('streams') && streams.length > 0 && { Streams: streams.sort().map((Protocol) => ({ Protocol })) }),
        Identify: shows('identify') ? idValue(await inspect.peer(peer, { signal })) : UNKNOWN,
      }))
      return { Peers: orNull(await Promise.all(peers)) }
    },
    text: ({ Peers }) =>
      lines(
        Peers?.flatMap(({ Addr, Peer, Latency, Direction, Streams }) => [
          [`${Addr}/p2p/${Peer}`, Latency, DIRECTIONS[Direction ?? 0]].filter(Boolean).join(' '),
          ...(Streams ?? []).map(({ Protocol }) => `  ${Protocol}`),
        ]).map(escapeControls),
      ),
  }),

  'swarm connect': command({
    summary: 'Connect to peers',
    args: { address },
    network: 'required',
    async run(request): Promise<Strings> {
      const network = await networkOf(request)
      const done: string[] = []
      for (const [peer, addresses] of await byPeer(request.args.address)) {
        // One address that works is enough.
        for (const [index, each] of addresses.entries()) {
          try {
            await network.connect(each, { signal: request.signal })
            break
          } catch (error) {
            if (!(error instanceof HashloomError)) throw error
            if (index < addresses.length - 1) continue
            throw new HashloomError(error.code, `connect ${peer} failure: ${error.message}`, { cause: error })
          }
        }
        done.push(`connect ${peer} success`)
      }
      return { Strings: done }
    },
    text: stringsText,
  }),

  'swarm disconnect': command({
    summary: 'Close the connections to peers',
    description: 'A peer of the peering list is dialled again.',
    args: { address },
    network: 'required',
    async run(request): Promise<Strings> {
      const network = await networkOf(request)
      const done: string[] = []
      for (const peer of (await byPeer(request.args.address)).keys()) {
        const connected = network.peers().includes(peer)
        await network.disconnect(peer, { signal: request.signal })
        done.push(`disconnect ${peer} ${connected ? 'success' : 'failure: conn not found'}`)
      }
      return { Strings: done }
    },
    text: stringsText,
  }),

  'swarm addrs': command({
    summary: 'List the known addresses of all peers',
    network: 'required',
    async run(request) {
      const book = await (await libp2pOf(request)).inspect.addressBook()
      book.sort((a, b) => (a.id < b.id ? -1 : 1))
      return { Addrs: Object.fromEntries(book.map(({ id, addresses }) => [id, addresses])) }
    },
    text: ({ Addrs }) =>
      Object.entries(Addrs)
        .map(
          ([id, addresses]) =>
            `${id} (${addresses.length})\n${lines(addresses.map((each) => `\t${escapeControls(each)}`))}`,
        )
        .join(''),
  }),

  'swarm addrs local': command({
    summary: 'List the addresses that this node announces',
    options: { id: { type: 'boolean', help: 'End each in /p2p/<id>' } },
    network: 'required',
    async run(request): Promise<Strings> {
      const { addresses } = await networkOf(request)
      return {
        Strings: orNull(addresses.map((each) => (request.options.id ? each : each.replace(/\/p2p\/\w+$/, ''))).sort()),
      }
    },
    text: stringsText,
  }),

  'swarm addrs listen': command({
    summary: 'List the addresses that this node listens on',
    network: 'required',
    run: async (request): Promise<Strings> => ({
      Strings: orNull((await libp2pOf(request)).inspect.listening().sort()),
    }),
    text: stringsText,
  }),

  'swarm resources': command({
    summary: 'Count the connections and streams in use',
    network: 'required',
    async run(request) {
      const connections = (await libp2pOf(request)).inspect.connections()
      const inbound = connections.filter(({ direction }) => direction === 'inbound').length
      return {
        System: {
          MemoryUsage: process.memoryUsage.rss(),
          ConnsUsage: connections.length,
          ConnsInboundUsage: inbound,
          ConnsOutboundUsage: connections.length - inbound,
          StreamsUsage: connections.flatMap(({ streams }) => streams).length,
        },
      }
    },
    text: ({ System }) =>
      table(
        [
          ['Scope', 'Name', 'Usage'],
          ...Object.entries(System).map(([name, used]) => ['system', name.replace('Usage', ''), used]),
        ],
        { padding: 2 },
      ),
  }),

  ...listCommands,
}
