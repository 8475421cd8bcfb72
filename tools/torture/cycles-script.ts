// node --expose-gc cycles-script.ts <directory> <cycles>: opens, uses and closes a node, and prints what is left over.
import { getEventListeners } from 'node:events'
import { readdirSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'

const [directory, cycles] = [process.argv[2]!, Number(process.argv[3])]
const { signal } = new AbortController()
process.on('warning', (warning) => {
  throw warning
})

async function cycle(index: number): Promise<void> {
  const node = await createNode({
    directory,
    durability: 'process',
    network: index % 10 === 0 ? libp2pNetwork() : undefined,
  })
  const db = await node.keyvalue('cycles', { signal })
  await db.put('last', (await node.add(String(index), { signal })).cid, { signal })
  await node.files.write('/last', String(index), { create: true, truncate: true, signal })
  await node.close()
}

async function held(): Promise<object> {
  // libp2p leaves a timer of two seconds behind when it stops.
  await setTimeout(3000)
  for (const _ of [1, 2, 3]) {
    await setTimeout(20)
    globalThis.gc!()
  }
  return {
    heap: process.memoryUsage().heapUsed,
    files: readdirSync('/dev/fd').length,
    handles: process.getActiveResourcesInfo().length,
    listeners: getEventListeners(signal, 'abort').length + process.eventNames().length,
  }
}

for (let index = 0; index < cycles / 2; index++) await cycle(index)
const before = await held()
for (let index = 0; index < cycles; index++) await cycle(index)
console.log(JSON.stringify({ before, after: await held() }))
