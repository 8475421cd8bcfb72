import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { httpNetwork } from '@hashloom/exchange'
import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

async function open(options = {}) {
  const node = await createNode(options)
  onTestFinished(() => node.close())
  return node
}

const filesUnder = (directory) =>
  readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))

test('a CAR carries a DAG to another node and pins it; a bad or partial one pins nothing', async () => {
  const [from, to] = [await open(), await open()]
  const { cid } = await from.add(seededBytes(600_000))
  const root = await from.dag.put({ file: cid })
  const car = await collectBytes(from.dag.export(root))
  await expect(to.dag.import(car.subarray(0, -1))).rejects.toThrow(/bad CAR at offset \d+: it is cut short/)
  await to.gc()
  const rootOnly = car.subarray(0, 59 + 1 + 36 + (await from.blocks.get(root)).length)
  expect(await to.dag.import(rootOnly)).toMatchObject({
    blocks: 1,
    unpinned: [{ cid: root, error: { code: 'ERR_NOT_FOUND' } }],
  })
  await expect(to.dag.importAll([car, car.subarray(0, 70)])).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  expect(await collect(to.pins.ls())).toEqual([])

  expect(await to.dag.importAll([rootOnly, from.dag.export(`${root}/file`)])).toMatchObject({
    roots: [root, cid],
    unpinned: [],
  })
  expect([await to.gc(), await to.usage()]).toEqual([{ removed: 0 }, { blocks: 5, pins: 2 }])
})

test('a path through a name and a sharded directory is pinned, with blocks from a peer', async () => {
  const hub = memoryHub()
  const [owner, node] = [await open({ network: hub.network() }), await open({ network: hub.network() })]
  await node.network.connect(owner.network.addresses[0])
  const entries = Array.from({ length: 40 }, (_, i) => ({ path: `site/${i}`, content: `page ${i}` }))
  const added = await collect(owner.addAll(entries, { maxDirectoryLinks: 5 }))
  const { name } = await owner.names.publish(added.at(-1).cid)
  const { cid } = await node.pins.add(`ipns://${name}/17`)
  await owner.close()
  await node.gc()
  expect([await collectText(node.cat(cid)), await node.usage()]).toEqual(['page 17', { blocks: 1, pins: 1 }])
})

test('collection keeps pins, files, snapshots and the past values of databases, and gives back the rest of the disk', async () => {
  const directory = temporaryDirectory()
  const node = await open({ directory, durability: 'process' })
  const pinned = await node.add('pinned')
  await node.files.write('/a', 'in a snapshot', { create: true })
  await node.files.snapshot('before')
  await node.files.write('/a', 'present', { truncate: true })
  const db = await node.keyvalue('links')
  const past = await node.add('a past value', { pin: false })
  await db.put('key', past.cid)
  await db.del('key')
  await node.add(seededBytes(24 << 20), { pin: false })
  const size = () => filesUnder(directory).reduce((sum, path) => sum + statSync(path).blocks * 512, 0)
  const before = size()
  await node.close()

  const collector = await open({ directory })
  await collector.gc()
  expect(before - size()).toBeGreaterThan(20 << 20)
  expect(await collectText(collector.files.read('/a'))).toBe('present')
  await collector.files.restore('before')
  const texts = [collector.cat(pinned.cid), collector.files.read('/a'), collector.cat(past.cid)]
  expect(await Promise.all(texts.map(collectText))).toEqual(['pinned', 'in a snapshot', 'a past value'])
  expect(await collector.verify()).toMatchObject({ damage: [], indexes: [] })
})

test('collection in a loop from another handle takes nothing that is added, imported or pinned meanwhile', async () => {
  const directory = temporaryDirectory()
  const [node, collector] = [
    await open({ directory, durability: 'process' }),
    await open({ directory, durability: 'process' }),
  ]
  const source = await open()
  const options = { chunker: 'size-256', maxFileLinks: 4 }
  let removed = 0
  let working = true
  const collecting = (async () => {
    while (working) removed += (await collector.gc()).removed
  })()
  try {
    for (let round = 0; round < 40; round++) {
      // The same blocks are garbage and then wanted again, which is the hard case.
      const content = seededBytes(5000, round % 3)
      const { cid } = await source.add(content, options)
      await (round % 2 === 0 ? node.add(content, options) : node.dag.import(source.dag.export(cid)))
      await collector.gc()
      expect(await collect(node.pins.verify())).toMatchObject([{ cid, faults: [] }])
      await node.pins.rm(cid)
      if (round % 5 === 0) removed += (await collector.gc()).removed
    }
  } finally {
    working = false
    await collecting
  }
  expect(removed).toBeGreaterThan(0)
})

test('bytes flipped on disk are named with their owners, never read, and fetched again from a peer', async () => {
  const directory = temporaryDirectory()
  const hub = memoryHub()
  const peer = await open({ network: hub.network() })
  const first = await open({ directory })
  const content = seededBytes(100_000)
  const [{ cid }] = await Promise.all([first.add(content), peer.add(content)])
  const db = await first.keyvalue('notes')
  await db.put('file', cid)
  await first.close()
  for (const path of filesUnder(directory)) {
    const bytes = readFileSync(path)
    const at = bytes.indexOf(content.subarray(5000, 5032))
    if (at >= 0) writeFileSync(path, bytes.with(at, bytes[at] ^ 1))
  }

  const node = await open({ directory, network: hub.network() })
  const damage = { cid, problem: 'corrupt', keepers: [{ owner: db.address }, { owner: 'pins', name: String(cid) }] }
  await expect(node.repository.blocks.get(cid)).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  await expect(node.gc()).rejects.toThrow('nothing was collected')
  expect((await node.verify({ repair: true, timeout: 20 })).damage).toMatchObject([{ ...damage, outcome: 'left' }])
  await node.network.connect(peer.network.addresses[0])
  expect((await node.verify({ repair: true })).damage).toMatchObject([{ ...damage, outcome: 'fetched' }])
  expect((await node.verify()).damage).toEqual([])
})

test('a collection spares the version of a file that is being read, until the read ends', async () => {
  const node = await open()
  const bytes = seededBytes(4000)
  await node.files.cp((await node.add(bytes, { chunker: 'size-4', pin: false })).cid, '/file')
  const reading = node.files.read('/file')
  const first = await reading.next()
  await node.files.rm('/file')
  await node.gc()
  expect(Buffer.compare(Buffer.concat([first.value, await collectBytes(reading)]), bytes)).toBe(0)
  expect((await node.gc()).removed).toBeGreaterThan(1000)
})

test('a pin of many small files asks for them together, across directories, and for each once', async () => {
  const from = await open()
  const entries = Array.from({ length: 1000 }, (_, n) => ({ path: `top/${n % 50}/${n}`, content: `file ${n}` }))
  const { cid } = (await collect(from.addAll(entries))).at(-1)
  const asked = []
  let [waiting, most] = [0, 0]
  async function retrieve(wanted) {
    asked.push(String(wanted))
    most = Math.max(most, ++waiting)
    await setTimeout(20)
    waiting--
    return from.blocks.get(wanted)
  }
  const to = await open({ network: httpNetwork({ brokers: [{ name: 'far', retrieve }] }) })
  await to.pins.add(cid)
  expect([asked.length, new Set(asked).size, await to.gc()]).toEqual([1051, 1051, { removed: 0 }])
  expect(most).toBeGreaterThanOrEqual(256)
})
