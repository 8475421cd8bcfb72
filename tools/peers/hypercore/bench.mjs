// node bench.mjs <directory> <work> <entries> [reads]: Hypercore's and Hyperbee's side of the database workloads.
// `get` reads what `put` wrote. `replicate` fills a log, and a second process fetches it over TCP on loopback.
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
const core = new Hypercore(
  join(directory, work === 'fetch' ? 'copy' : 'core'),
  work === 'fetch' ? { key: Buffer.from(rest[2], 'hex') } : {},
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
}

if (work === 'replicate') {
  await core.append(Array.from({ length: entries }, (_, i) => block(i)))
  const server = createServer((socket) => link(socket, false)).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const args = [directory, 'fetch', entries, server.address().port, core.key.toString('hex')]
  const [status] = await once(fork(import.meta.filename, args.map(String)), 'exit')
  process.exit(status)
}
const start = performance.now()
await works[work]()
const seconds = (performance.now() - start) / 1000
await core.close()
console.log(JSON.stringify({ seconds }))
process.exit(0)
