import { setTimeout as sleep } from 'node:timers/promises'
import { HashloomError, messageOf } from '@hashloom/interface'
import { formatPeerId } from '@hashloom/keys'
import { command, type Group } from '../definition.ts'
import { parseDuration } from '../duration.ts'
import { escapeControls, formatSize, lines } from '../text.ts'
import { bitswapStat } from './bitswap.ts'
import { commands as repo } from './repo.ts'
import { libp2pOf, networkOf, orNull } from './swarm-access.ts'

/** These choose among the figures of Kubo's sweeping provider. */
const SWEEP_FLAGS = [
  'lan',
  'compact',
  'connectivity',
  'network',
  'schedule',
  'timings',
  'workers',
  'operations',
  'queues',
]
const sweepFlag = {
  type: 'boolean',
  help: '',
  refused: 'there are no figures but those that are always shown',
} as const

const provideStats = command({
  summary: 'Show how announcing is going',
  options: { ...Object.fromEntries(SWEEP_FLAGS.map((name) => [name, sweepFlag])), all: { ...sweepFlag, alias: 'a' } },
  network: 'required',
  async run(request) {
    await networkOf(request)
    const { announcer } = await request.node()
    const { announced = 0, waiting = 0, error } = announcer?.status() ?? {}
    return {
      Enabled: announcer !== undefined,
      TotalProvides: announced,
      Queued: waiting,
      LastError: error === undefined ? '' : messageOf(error),
    }
  },
  text: ({ Enabled, TotalProvides, Queued, LastError }) =>
    lines([
      `Status:              ${!Enabled ? 'off' : LastError ? `retrying: ${LastError}` : 'online'}`,
      `Provide queue:       ${Queued} CIDs`,
      `Total CIDs provided: ${TotalProvides}`,
    ]),
})

export const commands: Group = {
  'stats bitswap': bitswapStat,
  'stats repo': repo['repo stat']!,
  'stats provide': provideStats,
  'stats reprovide': { ...provideStats, hidden: true },

  'stats bw': command({
    summary: 'Show the bytes sent and received',
    options: {
      peer: { type: 'string', alias: 'p', help: 'Only with this peer, since it connected' },
      proto: { type: 'string', alias: 't', help: 'Only on this protocol' },
      poll: { type: 'boolean', help: 'Go on printing' },
      interval: { type: 'string', alias: 'i', default: '1s', help: 'The pause, with --poll' },
    },
    network: 'required',
    async *run(request) {
      const { options, signal } = request
      const { bandwidth } = await libp2pOf(request)
      if (bandwidth === undefined) throw new HashloomError('ERR_UNSUPPORTED', 'this libp2p node counts no bandwidth')
      if (options.peer !== undefined && options.proto !== undefined) {
        throw new HashloomError('ERR_INVALID', 'please only specify peer OR protocol')
      }
      const filter = { peer: options.peer && formatPeerId(options.peer), protocol: options.proto }
      const pause = parseDuration(options.interval, 'option "interval"')
      for (;;) {
        const { totalIn, totalOut, rateIn, rateOut } = bandwidth(filter)
        yield { TotalIn: totalIn, TotalOut: totalOut, RateIn: rateIn, RateOut: rateOut }
        if (!options.poll) return
        await sleep(pause, undefined, { signal })
      }
    },
    text({ TotalIn, TotalOut, RateIn, RateOut }, { options }, index) {
      const [down, up, rateDown, rateUp] = [TotalIn, TotalOut, RateIn, RateOut].map((n) => formatSize(Math.floor(n)))
      if (!options.poll) {
        return `Bandwidth\nTotalIn: ${down}\nTotalOut: ${up}\nRateIn: ${rateDown}/s\nRateOut: ${rateUp}/s\n`
      }
      const row = (...cells: string[]): string =>
        `${cells
          .map((cell) => cell.padEnd(12))
          .join('')
          .trimEnd()}\n`
      const head = index === 0 ? row('Total Up', 'Total Down', 'Rate Up', 'Rate Down') : ''
      return head + row(up!, down!, `${rateUp}/s`, `${rateDown}/s`)
    },
  }),

  'stats dht': command({
    summary: "Show the DHT's routing tables",
    args: { dht: { help: '"wan" or "lan"; by default both', optional: true, variadic: true } },
    network: 'required',
    async *run(request) {
      const network = await libp2pOf(request)
      const tables = network.inspect.dhtTables()
      if (tables.length === 0) throw new HashloomError('ERR_UNSUPPORTED', 'routing service is not a DHT')
      const connected = new Set(network.peers())
      for (const Name of request.args.dht.length > 0 ? request.args.dht : ['wan', 'lan']) {
        if (!/^(wan|lan)(server)?$/.test(Name)) throw new HashloomError('ERR_INVALID', `unknown dht type: ${Name}`)
        const peers = tables.find(({ protocol }) => protocol.includes('/lan/') === Name.startsWith('lan'))?.peers ?? []
        const Buckets = Array.from(
          { length: Math.max(0, ...peers.map(({ bucket }) => bucket + 1)) },
          async (_, index) => {
            const rows = peers
              .filter(({ bucket }) => bucket === index)
              .map(async ({ id, lastSeen }) => ({
                ID: id,
                Connected: connected.has(id),
                AgentVersion: (await network.inspect.peer(id)).agent ?? '',
                LastUsefulAt: '',
                LastQueriedAt: lastSeen > 0 ? new Date(lastSeen).toISOString().replace(/\.\d+/, '') : '',
              }))
            return { LastRefresh: '', Peers: orNull(await Promise.all(rows)) }
          },
        )
        yield { Name, Buckets: await Promise.all(Buckets) }
      }
    },
    text: ({ Name, Buckets }) =>
      lines([
        `DHT ${Name} (${Buckets.flatMap(({ Peers }) => Peers ?? []).length} peers):`,
        ...Buckets.flatMap(({ Peers }, index) => [
          `  Bucket ${String(index).padStart(2)} (${Peers?.length ?? 0} peers):`,
          ...(Peers ?? []).map(
            (peer) => `  ${peer.Connected ? '@' : ' '} ${peer.ID}  ${escapeControls(peer.AgentVersion)}`,
          ),
        ]),
      ]),
  }),
}
