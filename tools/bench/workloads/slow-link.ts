import { createInternet } from '../../torture/internet.ts'
import { canMakeHosts } from '../../torture/namespaces.ts'
import { startParty } from '../../torture/parties.ts'
import type { Workload } from '../workload.ts'

const percent = (share: number): string => `${Math.round(100 * share)}%`

function slowLink(name: string, kbitPerSecond: number): Workload {
  return {
    name: `fetch a file at ${name}, 200 ms a round trip`,
    long: kbitPerSecond < 10_000,
    async prepare(bench) {
      const amount = 8 * bench.scale
      const size = Math.round(amount * 2 ** 20)
      const internet = await createInternet({ far: { delay: 100 }, near: { kbitPerSecond } })
      bench.defer(internet.remove)
      const host = internet.address('far')
      const server = await startParty(internet, 'far', { listen: [`/ip4/${host}/tcp/4001`] })
      const cid = await server.ask('add', 'file', size)
      await server.ask('serveTcp', 5000, size)
      const share = (seconds: number): string => `${percent((size * 8) / 1000 / seconds / kbitPerSecond)} of the link`

      return {
        amount,
        unit: 'MiB',
        async run() {
          const client = await startParty(internet, 'near', { listen: [] })
          bench.defer(client.kill)
          await client.ask('connect', `/ip4/${host}/tcp/4001/p2p/${server.id}`)
          const before = internet.bytes('near').received
          await client.ask('pin', cid)
          const seconds = await client.ask('pinned')
          const bytes = (internet.bytes('near').received - before) / size
          const { drops } = await client.ask('counts')
          return { seconds, note: `${share(seconds)}, ${bytes.toFixed(2)} times the bytes, ${drops} drops` }
        },
        peers: [
          {
            name: 'plain TCP',
            target: 0.85,
            async run() {
              const client = await startParty(internet, 'near', { listen: [] })
              bench.defer(client.kill)
              const seconds = await client.ask('fetchTcp', host, 5000)
              return { seconds, note: share(seconds) }
            },
          },
        ],
      }
    },
  }
}

export const workloads: Workload[] = canMakeHosts
  ? [slowLink('256 kbit/s', 256), slowLink('1 Mbit/s', 1000), slowLink('16 Mbit/s', 16_000)]
  : []
