import type { Durability } from '@hashloom/interface'
import { createNode } from '@hashloom/node'
import { watchMemory } from '../measure.ts'

// Our side of the database workloads: <directory> <durability> <work> <entries> [reads]. Prints one sample as JSON.
const [directory, durability, work, ...numbers] = process.argv.slice(2) as [string, Durability, string, ...string[]]
const [entries = 0, reads = 0] = numbers.map(Number)
const BATCH = 1000
const value = (i: number): { i: number; text: string } => ({ i, text: String(i).padStart(80, 'x') })
const batchAt = (start: number): number[] =>
  Array.from({ length: Math.min(BATCH, entries - start) }, (_, n) => start + n)

// Both sides reopen in a process that has had the database open, so that loading code is not timed.
if (work === 'reopen') {
  const earlier = await createNode({ directory, durability })
  await earlier.keyvalue('bench')
  await earlier.close()
}
const memory = watchMemory()
let start = performance.now()
const node = await createNode({ directory, durability })
const db = await node.keyvalue<{ i: number }>('bench')

async function read(i: number): Promise<void> {
  if ((await db.get(`k${i}`))?.i !== i) throw new Error(`wrong value for k${i}`)
}

async function lookUp(indexed: boolean): Promise<void> {
  const docs = await node.documents<{ _id: string; i: number }>('bench')
  for (let n = 1; n <= reads; n++) {
    const gte = Math.floor(((n * 0.6180339887) % 1) * (entries - 10))
    let found = 0
    if (indexed) for await (const _ of docs.find('i', { gte, lt: gte + 10 })) found++
    else found = (await docs.query(({ i }) => i >= gte && i < gte + 10)).length
    if (found !== 10) throw new Error(`found ${found} documents, not 10`)
  }
}

const works: Record<string, () => Promise<void>> = {
  reopen: () => read(0),
  find: () => lookUp(true),
  scan: () => lookUp(false),
  async put() {
    for (let i = 0; i < entries; i++) await db.put(`k${i}`, value(i))
  },
  async add() {
    const log = await node.eventlog('bench')
    for (let i = 0; i < entries; i++) await log.add(value(i))
  },
  async putMany() {
    for (let i = 0; i < entries; i += BATCH) await db.putMany(batchAt(i).map((i) => [`k${i}`, value(i)]))
  },
  async get() {
    for (let n = 1; n <= reads; n++) await read(Math.floor(((n * 0.6180339887) % 1) * entries))
  },
  async documents() {
    const docs = await node.documents('bench', { indexes: { i: 'i' } })
    for (let i = 0; i < entries; i += BATCH) await docs.putMany(batchAt(i).map((i) => ({ _id: `k${i}`, ...value(i) })))
  },
}

if (work !== 'reopen') start = performance.now()
await works[work]!()
const seconds = (performance.now() - start) / 1000
const { anonymousMiB, mappedMiB, peakMiB } = memory()
await node.close()
console.log(JSON.stringify(entries >= 1_000_000 ? { seconds, peakMiB: anonymousMiB, mappedMiB } : { seconds, peakMiB }))
