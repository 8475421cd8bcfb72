// node bench.mjs <directory> <work> <entries> [reads]: Hypercore's and Hyperbee's side of the database workloads.
// `get` reads what `put` wrote. `replicate` fills a log, and a second process fetches it over TCP on loopback.
// `batches` and `replicate-batches` do the same with a Hyperbee that is written 1,000 records at a time.
// There is no swarm, so nothing is announced or looked up. Prints one sample as JSON.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import Hyperbee from 'hyperbee'
import Hypercore from 'hypercore'

const [directory, work, ...rest] = process.argv.slice(2)
const [entries, reads] = rest.map(Number)
const value = (i) => ({ i, text: String(i).padStart(80, 'x') })
const fetching = work.startsWith('fetch')
const core = new Hypercore(
  join(directory, fetching ? 'copy' : 'core'),
  fetching ? { key: Buffer.from(rest[2], 'hex') } : {},
)
const bee = () => new Hyperbee(core, { keyEncoding: 'utf-8', valueEncoding: 'json' })
const block = (i) => Buffer.from(JSON.stringify(value(i)))
const link = (socket, initiator) =>
  socket
    .on('error', () => {})
    .pipe(core.replicate(initiator).on('error', () => {}))
    .pipe(socket)
await core.ready()

const works = {
  async append() {
    for (let i = 0; i < entries; i++) await core.append(block(i))
  },
  async put() {
    const db = bee()
    for (let i = 0; i < entries; i++) await db.put(`k${i}`, value(i))
  },
  async batches() {
    const db = bee()
    for (let start = 0; start < entries; start += 1000) {
      const batch = db.batch()
      for (let i = start; i < Math.min(start + 1000, entries); i++) await batch.put(`k${i}`, value(i))
      await batch.flush()
    }
  },
  async get() {
    const db = bee()
    for (let n = 1; n <= reads; n++) {
      const i = Math.floor(((n * 0.6180339887) % 1) * entries)
      if ((await db.get(`k${i}`))?.value.i !== i) throw new Error(`wrong value for k${i}`)
    }
  },
  async fetch() {
    link(connect(Number(rest[1]), '127.0.0.1'), true)
    await core.download({ start: 0, end: entries }).done()
    if (JSON.parse(await core.get(entries - 1, { wait: false })).i !== entries - 1) throw new Error('wrong last block')
  },
  async 'fetch-batches'() {
    link(connect(Number(rest[1]), '127.0.0.1'), true)
    // The first block is the tree's header.
    await core.download({ start: 0, end: entries + 1 }).done()
    if ((await bee().get(`k${entries - 1}`, { wait: false })).value.i !== entries - 1)
      throw new Error('wrong last value')
  },
}

if (work.startsWith('replicate')) {
  if (work === 'replicate-batches') await works.batches()
  else await core.append(Array.from({ length: entries }, (_, i) => block(i)))
  const server = createServer((socket) => link(socket, false)).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const args = [directory, work.replace('replicate', 'fetch'), entries, server.address().port, core.key.toString('hex')]
  const [status] = await once(fork(import.meta.filename, args.map(String)), 'exit')
  process.exit(status)
}
const start = performance.now()
await works[work]()
const seconds = (performance.now() - start) / 1000
await core.close()
console.log(JSON.stringify({ seconds }))
process.exit(0)
