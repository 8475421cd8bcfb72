import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { callRpc, parseHttpAddress } from '@hashloom/rpc/internal'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { effort } from '#testing/effort.ts'
import { seed, seededBytes } from '#testing/random.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'

const minutes = effort(0, 10)
const DATABASES = effort(10, 100)
const CLIENTS = effort(8, 64)
const PERIODS = effort(2, 10)

/** Loaded into the daemon: on a signal, it writes down what the process holds once garbage is collected. */
const PROBE = `process.on('SIGUSR2', () => setTimeout(() => {
  const fs = require('node:fs')
  gc(); gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  const resident = /RssAnon:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1]
  const sockets = process.getActiveResourcesInfo().filter((kind) => kind === 'TCPSocketWrap').length
  fs.writeFileSync('probe.json', JSON.stringify({
    heapMiB: Math.round((heapUsed + arrayBuffers) / 2 ** 20),
    residentMiB: Math.round(resident / 1024),
    files: fs.readdirSync('/proc/self/fd').length,
    sockets,
  }))
}))`

function operationsOn(daemon) {
  const target = { address: parseHttpAddress(daemon.api) }
  const call = (name, words, rest) =>
    callRpc(target, { route: `/api/${name.startsWith('db/') ? 'hashloom/v1' : 'v0'}/${name}`, words, ...rest })
  const one = async (...args) => (await collect(call(...args))).at(-1)
  const file = (bytes) => [{ path: 'file', content: [bytes] }]

  /** Opens a stream, does `cause`, reads the first of what follows, and drops the connection. */
  async function firstOf(route, cause) {
    const response = await fetch(`${daemon.api}/api/${route}`, { method: 'POST', headers: { Connection: 'close' } })
    await cause()
    for await (const chunk of response.body) return Buffer.from(chunk).toString()
  }

  const operations = [
    async ({ database, client, label }) => {
      await one('db/put', [database, `key ${client}`, label])
      expect(await one('db/get', [database, `key ${client}`])).toMatchObject({ value: label })
    },
    async ({ database, label }) => {
      const put = () => one('db/put', [database, 'watched', label])
      expect(await firstOf(`hashloom/v1/db/watch?arg=${database}`, put)).toContain('"type":"put"')
    },
    ({ database }) => collect(call('db/ls', [database], { options: { limit: 10 } })),
    async ({ label }) => {
      const bytes = seededBytes(300_000, label)
      const { Hash } = await one('add', [], { files: file(bytes) })
      expect(Buffer.compare(await collectBytes(call('cat', [Hash])), bytes)).toBe(0)
      const served = await fetch(`${daemon.gateway}/ipfs/${Hash}`, { headers: { Connection: 'close' } })
      expect(Buffer.compare(await served.bytes(), bytes)).toBe(0)
      for await (const _ of call('cat', [Hash])) break
      await one('pin/rm', [Hash])
    },
    async ({ client, label }) => {
      const options = { create: true, truncate: true }
      await one('files/write', [`/${client}`], { options, files: file(Buffer.from(label)) })
      expect(await collectText(call('files/read', [`/${client}`]))).toBe(label)
    },
    async ({ label }) => {
      async function* content() {
        yield seededBytes(300_000, label)
        await setTimeout(5)
        throw new Error('dropped')
      }
      await expect(one('add', [], { files: [{ path: 'half', content: content() }] })).rejects.toThrow('dropped')
    },
    async ({ label }) => {
      const topic = `u${Buffer.from(label).toString('base64url')}`
      const publish = () => one('pubsub/pub', [topic], { files: file(Buffer.from('news')) })
      expect(await firstOf(`v0/pubsub/sub?arg=${topic}`, publish)).toContain(topic)
    },
    () => expect(one('cat', ['nonsense'])).rejects.toMatchObject({ code: 'ERR_INVALID' }),
  ]
  return { one, operations }
}

test.skipIf(process.platform !== 'linux')(
  'a daemon under mixed load makes no error, and holds no more at the end than early on',
  { timeout: 120_000 * (1 + minutes) },
  async () => {
    const cli = temporaryCli()
    writeFileSync(join(cli.cwd, 'probe.cjs'), PROBE)
    cli.env.NODE_OPTIONS = '--expose-gc --trace-warnings --require ./probe.cjs'
    const daemon = await cli.daemon()
    const { one, operations } = operationsOn(daemon)
    for (let index = 0; index < DATABASES; index++) await one('db/create', [`db${index}`])

    let done = 0
    async function work(client, until) {
      for (let step = 0; step < operations.length || Date.now() < until; step++) {
        const label = `${seed}/${done++}`
        const database = `db${seededBytes(1, label)[0] % DATABASES}`
        await operations[(client + step) % operations.length]({ client, database, label })
        if (client === 0 && step % 50 === 4) await one('repo/gc')
        if (minutes > 0) await setTimeout(seededBytes(1, `pause ${label}`)[0] * 8)
      }
    }
    async function look() {
      const path = join(cli.cwd, 'probe.json')
      rmSync(path, { force: true })
      process.kill(daemon.pid, 'SIGUSR2')
      let held
      await expect.poll(() => (held = JSON.parse(readFileSync(path, 'utf8'))), { timeout: 60_000 }).toBeDefined()
      return held
    }

    const samples = []
    while (samples.length < PERIODS) {
      const until = Date.now() + (minutes * 60_000) / PERIODS
      await Promise.all(Array.from({ length: CLIENTS }, (_, client) => work(client, until)))
      await expect.poll(async () => (await look()).sockets, { timeout: 90_000 }).toBe(0)
      samples.push({ done, ...(await look()) })
    }
    if (minutes > 0) console.table(samples)
    const [early, last] = [samples[Math.floor(PERIODS / 5)], samples.at(-1)]
    expect(last.heapMiB).toBeLessThan(early.heapMiB + 16)
    expect(last.files).toBeLessThan(early.files + 8)
    expect(await daemon.stop()).toBe(0)
    expect(daemon.output().split('Daemon is ready\n')[1]).toBe('')
  },
)
