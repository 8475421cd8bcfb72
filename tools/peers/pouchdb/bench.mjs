// node bench.mjs <directory> <work> <records>: PouchDB on LevelDB, for the collection workloads. Prints one sample as JSON.
// `replicate` copies what `load` wrote to a second folder in the same process, so PouchDB pays for no network at all.
import { join } from 'node:path'
import PouchDB from 'pouchdb-node'

const [directory, work, count] = process.argv.slice(2)
const records = Number(count)
const BATCH = 1000
const db = new PouchDB(join(directory, 'source'))
const copy = new PouchDB(join(directory, 'copy'))
await Promise.all([db.info(), copy.info()])

async function load() {
  for (let start = 0; start < records; start += BATCH) {
    const numbers = Array.from({ length: Math.min(BATCH, records - start) }, (_, n) => start + n)
    await db.bulkDocs(numbers.map((i) => ({ _id: `k${i}`, i, text: String(i).padStart(80, 'x') })))
  }
}

if (work === 'replicate') await load()
const start = performance.now()
await (work === 'replicate' ? db.replicate.to(copy, { batch_size: BATCH }) : load())
const seconds = (performance.now() - start) / 1000
const { doc_count: held } = await (work === 'replicate' ? copy : db).info()
await Promise.all([db.close(), copy.close()])
console.log(JSON.stringify({ seconds, result: String(held) }))
