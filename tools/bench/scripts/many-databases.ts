import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { libp2pNetwork } from '@hashloom/libp2p'
import { inspectLog } from '@hashloom/log/stored'
import { createNode } from '@hashloom/node'
import { watchMemory } from '../measure.ts'

// One of two nodes with many databases in common.
//   <directory> make <count>: makes them, with one entry each.
//   <directory> served|open <count> <first> <changed>: writes to `changed` of them from the `first` on, and then does
//   what the parent process asks.
const [directory, role, ...numbers] = process.argv.slice(2) as [string, string, ...string[]]
const [count, first, changed] = numbers.map(Number) as [number, number, number]

const memory = watchMemory()
const network = role === 'make' ? undefined : libp2pNetwork({ ephemeral: true })
const node = await createNode({ directory, durability: 'process', network })
const open = (n: number) => node.keyvalue(`db ${n}`, { write: ['*'] })
const addressOf = (n: number) => node.databases.address(`db ${n}`, { type: 'keyvalue', write: ['*'] })

async function write(from: number, length: number, key: string): Promise<void> {
  for (let n = from; n < from + length; n++) {
    const db = await open(n)
    await db.put(key, n)
    await db.close()
  }
}

const requests: Record<string, (...args: never[]) => unknown> = {
  address: () => node.network!.addresses[0],
  connect: (address: string) => node.network!.connect(address),
  /** The heads of the databases that this side has changed. */
  async changes() {
    const addresses = await Promise.all(Array.from({ length: changed }, (_, n) => addressOf(first + n)))
    return Promise.all(addresses.map(async (each) => [each, await inspectLog(node.repository.datastore, each).heads()]))
  },
  async reach(changes: [string, string[]][]) {
    for (const [address, heads] of changes) {
      while (String(await inspectLog(node.repository.datastore, address).heads()) !== String(heads)) await sleep(10)
    }
  },
  /** Sampling the memory takes CPU time too, so it ends here. */
  memory,
  cpu: () => Object.values(process.cpuUsage()).reduce((sum, micro) => sum + micro / 1e6, 0),
  sent: () => node.network!.bandwidth!({ protocol: '/hashloom/sync/2.0.0' }).totalOut,
}

if (role === 'make') await write(0, count, 'old')
else {
  await write(first, changed, 'new')
  if (role === 'served') await node.databases.serve()
  else for (let n = 0; n < count; n++) await open(n)
  process.on('message', async ([name, ...args]: [string, ...never[]]) =>
    process.send!([await requests[name]!(...args)]),
  )
  process.send!('ready')
  await once(process, 'disconnect')
}
await node.close()
