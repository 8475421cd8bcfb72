// node replica.ts <directory> <listen> <peers...>: holds one database, and answers each line of JSON with one.
// `{ "put": [key, value] }` writes, and `{}` reads everything.
import { createInterface } from 'node:readline'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'

const [directory, listen, ...peers] = process.argv.slice(2)
const node = await createNode({ directory, network: libp2pNetwork({ listen: [listen!], peers }) })
const db = await node.keyvalue('torture', { write: ['*'] })

console.log(JSON.stringify({ peer: node.network.addresses[0], address: db.address }))
for await (const line of createInterface(process.stdin)) {
  const { put } = JSON.parse(line) as { put?: [string, unknown] }
  console.log(JSON.stringify(put ? await db.put(...put) : await db.all()))
}
await node.close()
