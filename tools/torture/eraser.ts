// Erases one key of the database `people`, and kills itself at the nth file operation of a kind that cannot be undone.
import fs from 'node:fs'
import { createNode } from '@hashloom/node'

const [directory, key, steps] = process.argv.slice(2)
const node = await createNode({ directory: directory!, durability: 'process' })
const db = await node.open('people')
let left = Number(steps)
for (const name of ['writeSync', 'renameSync', 'rmSync'] as const) {
  const real = fs[name] as (...args: unknown[]) => never
  fs[name] = (...args: unknown[]) => (--left === 0 ? (process.kill(process.pid, 'SIGKILL') as never) : real(...args))
}
await db.erase!(key!)
const used = Number(steps) - left
left = -1
console.log(used)
await node.close()
