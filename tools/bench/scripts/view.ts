// view.ts <directory> <keys>: takes a snapshot of so many keys, changes one, and counts what a cold `get` fetches.
import type { BlockReader } from '@hashloom/interface'
import { createNode } from '@hashloom/node'

const READS = 200
const [directory, amount] = process.argv.slice(2)
const count = Number(amount)
const keyOf = (n: number): string => `city/${String(n).padStart(8, '0')}`
const node = await createNode({ directory, durability: 'process' })
const db = await node.keyvalue('cities')
for (let from = 0; from < count; from += 1000) {
  await db.putMany(
    Array.from(
      { length: Math.min(1000, count - from) },
      (_, n) => [keyOf(from + n), { population: from + n }] as const,
    ),
  )
}

const building = performance.now()
const first = await db.snapshot()
const built = (performance.now() - building) / 1000
await db.put(keyOf(count >> 1), { population: -1 })
const { cid } = await db.snapshot()

const fetched = { blocks: 0, bytes: 0 }
const blocks: BlockReader = {
  async get(wanted, options) {
    const bytes = await node.blocks.get(wanted, options)
    fetched.blocks++
    fetched.bytes += bytes.length
    return bytes
  },
}
// A stranger's node, which has to check who signed.
const reader = await createNode()
const most = { blocks: 0, bytes: 0 }
const start = performance.now()
for (let read = 0; read < READS; read++) {
  const n = Math.floor((read * (count - 1)) / (READS - 1))
  Object.assign(fetched, { blocks: 0, bytes: 0 })
  const view = await reader.databases.view(first.cid, { blocks })
  if (((await view.get(keyOf(n))) as { population: number }).population !== n) throw new Error(`${keyOf(n)} is wrong`)
  Object.assign(most, { blocks: Math.max(most.blocks, fetched.blocks), bytes: Math.max(most.bytes, fetched.bytes) })
}
const seconds = (performance.now() - start) / 1000

const [before, after] = [
  await reader.databases.view(first.cid, { blocks }),
  await reader.databases.view(cid, { blocks }),
]
fetched.blocks = 0
for await (const _ of before.diff(after));
await Promise.all([node.close(), reader.close()])
const note = [
  `at most ${most.blocks} blocks and ${Math.ceil(most.bytes / 1024)} KiB to open and get`,
  `${fetched.blocks} more blocks to compare across one change`,
  `${built.toFixed(1)} s for the first snapshot`,
].join('; ')
console.log(JSON.stringify({ seconds, note }))
