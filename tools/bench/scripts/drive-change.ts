// Changes single files of an existing drive, each time up to a new root, and counts the blocks that takes.
import type { Durability } from '@hashloom/interface'
import { createNode } from '@hashloom/node'

const [directory, name, files, changes] = [
  process.argv[2]!,
  process.argv[3]!,
  Number(process.argv[4]),
  Number(process.argv[5]),
]
const node = await createNode({ directory, durability: process.argv[6] as Durability })
const drive = await node.drive(name)

async function countBlocks(): Promise<number> {
  let count = 0
  for await (const _ of node.blocks.cids()) count++
  return count
}

const before = await countBlocks()
const start = performance.now()
for (let step = 0; step < changes; step++) {
  await drive.write(`/file-${(step * 7919) % files}.txt`, crypto.randomUUID())
  await drive.root()
}
const seconds = (performance.now() - start) / 1000
const note = `${(((await countBlocks()) - before) / changes).toFixed(1)} blocks written for each`
await node.close()
console.log(JSON.stringify({ seconds, note }))
