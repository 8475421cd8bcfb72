import { setTimeout } from 'node:timers/promises'
import { testRepository, testSharedRepository } from '@hashloom/conformance'
import { createNode } from '@hashloom/node'
import { keep } from '@hashloom/repository'
import { openPostgresRepository } from '@hashloom/store-postgres'
import { s3Objects } from '@hashloom/store-s3/objects'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { startPostgres } from '../peers/postgres.ts'
import { startSeaweed } from '../peers/seaweedfs.ts'

let postgres
let s3
let schemas = 0

beforeAll(async () => {
  ;[postgres, s3] = await Promise.all([startPostgres(), startSeaweed()])
})
afterAll(() => Promise.all([postgres?.stop(), s3?.stop()]))

/** A new repository. `requests` notes what is asked of the bucket, and `before` may hold a request up. */
function place() {
  const schema = `test_${schemas++}`
  const spy = { requests: [], before: async (_method) => {}, objects: undefined }
  async function send(url, init) {
    spy.requests.push(init.method)
    await spy.before(init.method)
    return fetch(url, init)
  }
  function objects(prefix) {
    spy.objects = s3Objects({ ...s3, credentials: s3.writer, prefix, fetch: send, retries: 10 })
    return spy.objects
  }
  const open = (options) => openPostgresRepository({ url: postgres.url, schema, objects, ...options })
  async function node(options) {
    const repository = await open(options)
    const made = await createNode({ repository, passphrase: 'a long passphrase' })
    onTestFinished(() => made.close().finally(repository.close))
    return made
  }
  const packs = async () => (await collect(spy.objects.names())).filter((name) => name !== 'repository')
  return { spy, open, node, packs }
}

const read = async (node, path) => Buffer.concat(await collect(node.cat(path)))

describe('conformance', () => {
  testRepository(test, () => place().open())
  testSharedRepository(test, () => place().open)
})

test('two nodes share pins, files, names and databases, and hear of changes', async () => {
  const { node } = place()
  const [one, two] = [await node(), await node()]
  const bytes = seededBytes(3_000_000)
  const { cid } = await one.add(bytes)
  await one.files.cp(`/ipfs/${cid}`, '/large')
  const { name } = await one.names.publish(cid, { allowOffline: true })
  const [here, there] = [await one.keyvalue('shared'), await two.keyvalue('shared')]
  const heard = new Promise((resolve) => there.events.once('update', resolve))
  await Promise.all(Array.from({ length: 20 }, (_, n) => (n % 2 ? here : there).put(`key ${n}`, n)))
  await heard
  await two.gc()
  expect((await collect(two.pins.ls())).map((pin) => String(pin.cid))).toEqual([String(cid)])
  expect(String((await two.files.stat('/large')).cid)).toBe(String(cid))
  expect((await read(two, `/ipns/${name}`)).equals(bytes)).toBe(true)
  expect([(await here.all()).length, (await there.heads()).length]).toEqual([20, 1])
})

test('private keys are stored only under a passphrase', async () => {
  const { open, node } = place()
  const repository = await open()
  onTestFinished(repository.close)
  await expect(createNode({ repository })).rejects.toThrow(/not stored unencrypted.*passphrase/)
  expect(await collect(repository.datastore.range())).toEqual([])
  await expect((await node()).keys.setPassphrase(undefined)).rejects.toThrow(/not stored unencrypted/)
})

test('10,000 small files take a few requests to write and to read, and their packs go with them', async () => {
  const { node, spy, packs } = place()
  const [writer, reader] = [await node(), await node()]
  const files = Array.from({ length: 10_000 }, (_, n) => ({ path: `d/${n}`, content: seededBytes(1000, n) }))
  const { cid } = (await collect(writer.addAll(files))).at(-1)
  const small = await writer.add('stays')
  await writer.gc()
  expect((await collect(reader.tar(cid))).length).toBeGreaterThan(0)
  expect((await read(reader, `${cid}/9999`)).equals(files[9999].content)).toBe(true)
  expect(spy.requests.filter((method) => method === 'PUT').length).toBeLessThan(20)
  expect(spy.requests.length).toBeLessThan(100)

  await writer.pins.rm(cid)
  expect((await reader.gc()).removed).toBeGreaterThan(10_000)
  const left = await Promise.all((await packs()).map((name) => spy.objects.get(name)))
  expect(Buffer.concat(left).length).toBeLessThan(100)
  expect(String(await read(reader, small.cid))).toBe('stays')
})

test('a delete that arrives late leaves a fresh upload of the same bytes', async () => {
  const { node, spy } = place()
  const [writer, collector] = [await node(), await node()]
  const bytes = seededBytes(2_000_000)
  await writer.add(bytes, { pin: false })
  let again
  spy.before = (method) => {
    if (method !== 'DELETE') return
    again ??= writer.add(bytes)
    return again
  }
  await collector.gc()
  expect((await read(collector, (await again).cid)).equals(bytes)).toBe(true)
})

test('a heartbeat keeps a lease, and a process that has missed it commits nothing that is gone', async () => {
  const { node } = place()
  const collector = await node()
  const { cid } = await collector.add(seededBytes(600_000), { pin: false })
  const blocks = await collect(collector.blocks.cids())
  const beating = await (await node({ leaseTime: 2000 })).repository.lease()
  await beating.adopt(blocks)
  await setTimeout(2500)
  expect(await collector.gc()).toEqual({ removed: 0 })
  await beating.release()

  vi.useFakeTimers({ toFake: ['setInterval'] })
  const paused = await node({ leaseTime: 1 }).finally(vi.useRealTimers)
  const lease = await paused.repository.lease()
  await lease.adopt(blocks)
  expect(await collector.gc()).toEqual({ removed: blocks.length })
  const keeping = paused.repository.commit({ changes: [keep('test', 'late', { recursive: [cid] })] })
  await expect(keeping).rejects.toMatchObject({
    code: 'ERR_UNAVAILABLE',
    message: expect.stringMatching(/ended its lease/),
  })
  await expect(lease.adopt(blocks)).rejects.toMatchObject({ code: 'ERR_UNAVAILABLE' })
  // Work that does not rest on the lost lease goes on.
  await paused.files.write('/other', 'fine', { create: true })
  expect(String(Buffer.concat(await collect(collector.files.read('/other'))))).toBe('fine')
})

test('an upload that outlives its lease is not acknowledged, and its object goes', async () => {
  const { node, spy, packs } = place()
  const collector = await node()
  vi.useFakeTimers({ toFake: ['setInterval'] })
  const paused = await node({ leaseTime: 1 }).finally(vi.useRealTimers)
  spy.before = (method) => method === 'PUT' && collector.gc()
  await expect(paused.add(seededBytes(3_000_000))).rejects.toMatchObject({ code: 'ERR_UNAVAILABLE' })
  spy.before = () => {}
  await expect.poll(() => collector.gc().then(packs)).toEqual([])
  expect(await collect(collector.pins.ls())).toEqual([])
})

test('a pack that the bucket has lost is damage, which adding the file again mends', async () => {
  const { node, spy, packs } = place()
  const one = await node()
  const bytes = seededBytes(2_000_000)
  const { cid } = await one.add(bytes)
  for (const name of await packs()) await spy.objects.delete(name)
  await expect(read(one, cid)).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  expect((await one.verify()).damage.length).toBeGreaterThan(0)
  await one.add(bytes)
  expect((await read(one, cid)).equals(bytes)).toBe(true)
})

test('a wipe leaves nothing of a deleted block in the bucket, and says what it cannot do', async () => {
  const { node, spy, packs } = place()
  const one = await node()
  const secret = await one.add('a secret', { pin: false })
  await one.add(seededBytes(1_000_000), { chunker: 'size-1000000' })
  await one.add(seededBytes(100_000, 'more'))
  await one.pins.add(secret.cid)
  await one.gc()
  await one.pins.rm(secret.cid)
  await one.gc()
  const found = async () =>
    Buffer.concat(await Promise.all((await packs()).map((name) => spy.objects.get(name)))).includes('a secret')
  expect(await found()).toBe(true)
  await expect(one.repository.shrink({ wipe: true })).rejects.toThrow(/only their operator/)
  expect(await found()).toBe(false)
})

test('another bucket than that of the database is refused', async () => {
  const { open } = place()
  await (await open()).close()
  const objects = (prefix) => s3Objects({ ...s3, credentials: s3.writer, prefix: `other/${prefix}` })
  await expect(open({ objects })).rejects.toThrow(/in another bucket/)
})

test('a crash of PostgreSQL gives errors, and then all that was acknowledged', async () => {
  const { node } = place()
  const [one, two] = [await node(), await node()]
  const [here, there] = [await one.keyvalue('shared'), await two.keyvalue('shared')]
  await here.put('before', 1)
  await postgres.crash()
  await expect(here.put('during', 2)).rejects.toMatchObject({
    code: expect.stringMatching(/^ERR_UN(REACH|AVAIL)ABLE$/),
  })
  await expect(one.repository.probe()).rejects.toThrow(/PostgreSQL/)
  await postgres.start()
  const heard = new Promise((resolve) =>
    there.events.on('update', ({ payload }) => payload.key === 'after' && resolve()),
  )
  await here.put('after', 3)
  await heard
  expect((await there.all()).map(({ key }) => key).sort()).toEqual(['after', 'before'])
})
