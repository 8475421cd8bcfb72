import { once } from 'node:events'
import type { Durability } from '@hashloom/interface'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { watchMemory } from '../measure.ts'
import { replicate } from './replicate.ts'

// Our two sides of the replication workloads.
//   <directory> <durability> serve <entries>: fills a database, prints how to reach it, and serves until its input ends.
//   <directory> <durability> replicate <peer> <address>: prints one sample as JSON.
const [directory, durability, role, ...args] = process.argv.slice(2) as [string, Durability, string, string, string]
const BATCH = 1000

// Loading code is not timed on either side.
await Promise.all([import('@hashloom/database'), import('@hashloom/stores'), import('@hashloom/access')])
const memory = watchMemory()
const listen = ['/ip4/127.0.0.1/tcp/0', ...(role === 'serve' ? ['/ip4/127.0.0.1/tcp/0/ws'] : [])]
const node = await createNode({ directory, durability, network: libp2pNetwork({ listen }) })

if (role === 'serve') {
  const db = await node.keyvalue('bench')
  for (let start = 0, entries = Number(args[0]); start < entries; start += BATCH) {
    const numbers = Array.from({ length: Math.min(BATCH, entries - start) }, (_, n) => start + n)
    await db.putMany(numbers.map((i) => [`k${i}`, { i, text: String(i).padStart(80, 'x') }]))
  }
  const [tcp, webSocket] = [false, true].map((ws) => node.network.addresses.find((one) => one.includes('/ws') === ws))
  console.log(JSON.stringify({ tcp, webSocket, address: db.address }))
  await once(process.stdin.resume(), 'end')
} else {
  const sample = await replicate(node, ...args)
  const { anonymousMiB, mappedMiB, peakMiB } = memory()
  const peaks = Number(sample.result) >= 1_000_000 ? { peakMiB: anonymousMiB, mappedMiB } : { peakMiB }
  console.log(JSON.stringify({ ...sample, ...peaks }))
}
await node.close()
