// Run with the released packages. Holds a database of a repository open, and puts each line of its input as a key.
import { createInterface } from 'node:readline'
import { createNode } from '@hashloom/node'

const [directory, address] = process.argv.slice(2)
const node = await createNode({ directory: directory! })
const db = await node.keyvalue(address!)
for await (const key of createInterface(process.stdin)) {
  await db.put(key, 'released')
  console.log((await db.all()).length)
}
await node.close()
