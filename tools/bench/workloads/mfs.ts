import { Agent, request } from 'node:http'
import { join } from 'node:path'
import { npmPeer, peerNode } from '../../peers/install.ts'
import { createKubo } from '../../peers/kubo.ts'
import { selfTimed, selfTimedScript } from '../measure.ts'
import type { Bench, Contest, Peer, Sample, Workload } from '../workload.ts'

const SCRIPT = new URL('../scripts/mfs.ts', import.meta.url)

function ours(bench: Bench, work: string, amount: number): Contest['run'] {
  return (durability) => selfTimedScript(SCRIPT, [bench.directory(), durability, work, String(amount)])
}

/** Both peers slow down as the directory grows, so the smaller number that they are given is in their favour. */
function helia(bench: Bench, writes: number, target: number): Peer {
  const amount = Math.min(writes, 500)
  const script = join(npmPeer('helia-files'), 'mfs.mjs')
  return {
    name: '@helia/mfs',
    target,
    amount,
    run: () => selfTimed(peerNode(), [script, bench.directory(), String(amount)]),
  }
}

async function overKubosRpc(bench: Bench, writes: number): Promise<Sample> {
  const kubo = createKubo()
  bench.defer(kubo.remove)
  const { api, stop } = await kubo.daemon('--offline')
  bench.defer(stop)
  const agent = new Agent({ keepAlive: true })
  bench.defer(() => agent.destroy())
  const headers = { 'content-type': 'multipart/form-data; boundary=b' }
  const post = (path: string, text: string): Promise<void> =>
    new Promise((resolve, reject) => {
      request(`${api}/api/v0/files/${path}`, { method: 'POST', agent, headers }, (response) => {
        response
          .resume()
          .on('end', () =>
            response.statusCode === 200 ? resolve() : reject(new Error(`${path}: ${response.statusCode}`)),
          )
      })
        .on('error', reject)
        .end(`--b\r\nContent-Disposition: form-data; name="file"\r\n\r\n${text}\r\n--b--\r\n`)
    })
  await post('mkdir?arg=/d', '')
  const start = performance.now()
  for (let i = 0; i < writes; i++) await post(`write?create=true&arg=/d/file-${i}.txt`, `small file ${i}`.padEnd(100))
  return { seconds: (performance.now() - start) / 1000 }
}

function oneEdit(name: string, work: string, size: number): Workload {
  return {
    name,
    long: true,
    prepare: async (bench) => ({
      amount: 1,
      unit: 'edits',
      run: ours(bench, work, Math.ceil(size * Math.min(bench.scale, 1))),
    }),
  }
}

export const workloads: Workload[] = [
  {
    name: 'mfs: 2,000 writes, each committed',
    async prepare(bench) {
      const writes = Math.ceil(2000 * bench.scale)
      const amount = Math.min(writes, 1000)
      const kubo = { name: 'Kubo over RPC', target: 1, amount, run: () => overKubosRpc(bench, amount) }
      return {
        amount: writes,
        unit: 'writes',
        writes: true,
        run: ours(bench, 'writes', writes),
        peers: [helia(bench, writes, 30), kubo],
      }
    },
  },
  {
    name: 'mfs: 2,000 writes in one transaction',
    async prepare(bench) {
      const writes = Math.ceil(2000 * bench.scale)
      return {
        amount: writes,
        unit: 'writes',
        writes: true,
        run: ours(bench, 'transaction', writes),
        peers: [helia(bench, writes, 100)],
      }
    },
  },
  oneEdit('mfs: one entry added to a directory of 1,000,000', 'entry', 1_000_000),
  oneEdit('mfs: one byte changed in a 5 GiB file', 'byte', 5120),
]
