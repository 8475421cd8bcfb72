// node bench-store.mjs <directory> <work> <entries> [reads]: OrbitDB's side of the database workloads.
// `fill` and `fill-indexed` write; `get`, `get-indexed` and `reopen` read what they wrote. Prints one sample as JSON.
import { KeyValueIndexed } from '@orbitdb/core'
import { openNode } from './node.mjs'

const [directory, work, ...numbers] = process.argv.slice(2)
const [entries, reads] = numbers.map(Number)
const options = work.endsWith('indexed') ? { Database: KeyValueIndexed() } : { type: 'keyvalue' }
const value = (i) => ({ i, text: String(i).padStart(80, 'x') })

if (work === 'reopen') {
  const earlier = await openNode(directory)
  await earlier.orbitdb.open('bench', options)
  await earlier.close()
}
let start = performance.now()
const node = await openNode(directory)
const db = await node.orbitdb.open('bench', options)

async function read(i) {
  if ((await db.get(`k${i}`))?.i !== i) throw new Error(`wrong value for k${i}`)
}

if (work !== 'reopen') start = performance.now()
if (work === 'reopen') await read(0)
else if (work.startsWith('fill')) for (let i = 0; i < entries; i++) await db.put(`k${i}`, value(i))
else for (let n = 1; n <= reads; n++) await read(Math.floor(((n * 0.6180339887) % 1) * entries))
const seconds = (performance.now() - start) / 1000

await node.close()
console.log(JSON.stringify({ seconds }))
process.exit(0)
