import { createNode } from '@hashloom/node'

// Writes to the database `shared` until its input ends, then prints how many writes were acknowledged.
const [directory, name] = process.argv.slice(2)
const node = await createNode({ directory: directory!, durability: 'process' })
const db = await node.keyvalue('shared')
let stopped = false
process.stdin.on('end', () => {
  stopped = true
})
process.stdin.resume()
let count = 0
for (; !stopped; count++) {
  await db.put(`${name} ${count}`, count)
  await new Promise((resolve) => setTimeout(resolve, 2))
}
await node.close()
console.log(count)
