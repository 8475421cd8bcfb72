import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { type FilestoreOptions, withFilestore } from '@hashloom/filestore'
import { createNode } from '@hashloom/node'
import { openDiskRepository } from '@hashloom/store-disk'
import type { CID } from 'multiformats/cid'
import { expect, onTestFinished, test } from 'vitest'
import { serve } from '#testing/http.ts'
import { seededBytes } from '#testing/random.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

const SETTINGS = { rawLeaves: true, chunker: 'size-1000' }
const DATA = Buffer.from(seededBytes(3500))

async function all<T>(items: AsyncIterable<T>): Promise<T[]> {
  const list: T[] = []
  for await (const item of items) list.push(item)
  return list
}

async function setUp(options: FilestoreOptions = {}, home = temporaryDirectory()) {
  const root = join(home, 'root')
  const directory = join(root, 'repository')
  mkdirSync(root, { recursive: true })
  const repository = withFilestore(await openDiskRepository(directory), { root, exclude: directory, ...options })
  const node = await createNode({ repository })
  onTestFinished(() => node.close().then(repository.close))
  const { filestore } = repository

  async function refer(place: string, content: Uint8Array, { pin = true, check = false } = {}): Promise<CID> {
    const writer = await filestore.writer({ check })
    try {
      return (await node.add(content, { ...SETTINGS, pin, writer, onLeaf: await writer.from(place) })).cid
    } finally {
      await writer.release()
    }
  }
  function write(name: string, content: Uint8Array = DATA): string {
    writeFileSync(join(root, name), content)
    return join(root, name)
  }
  const read = async (cid: CID): Promise<Buffer> => Buffer.concat(await all(node.cat(cid)))
  const count = async (): Promise<number> => (await all(filestore.list())).length
  return { home, root, directory, repository, filestore, node, refer, write, read, count }
}

test.each([
  ['has changed, from byte 2000', (path: string) => writeFileSync(path, Buffer.from(DATA).fill(0, 2500, 2600))],
  ['has changed, from byte 3000', (path: string) => truncateSync(path, 3400)],
  ['is gone', (path: string) => rmSync(path)],
])('a source that %s is an error, until it is back', async (problem, spoil) => {
  const { refer, write, read, node } = await setUp()
  const cid = await refer(write('a'), DATA)
  spoil(write('a'))
  await expect(read(cid)).rejects.toMatchObject({
    code: 'ERR_CORRUPT',
    message: expect.stringContaining(`"a" ${problem}`),
  })
  expect((await node.gc()).removed).toBe(0)
  expect((await node.verify()).damage[0]).toMatchObject({ problem: 'corrupt', keepers: [expect.anything()] })
  write('a')
  expect(await read(cid)).toEqual(DATA)
  expect((await node.verify()).damage).toEqual([])
})

test('either of two files with the same chunks may go', async () => {
  const { refer, write, read } = await setUp()
  const cid = await refer(write('a'), DATA)
  await refer(write('b'), DATA)
  for (const name of ['a', 'b']) {
    rmSync(write(name))
    expect(await read(cid)).toEqual(DATA)
    write(name)
  }
})

test('an ordinary add stores the bytes, and one with `copy` those that no source has', async () => {
  const { refer, write, read, node, filestore } = await setUp()
  const cid = await refer(write('a'), DATA)
  const copied = async () => Promise.all((await all(filestore.list())).map(({ cid }) => filestore.isCopied(cid)))
  truncateSync(write('a'), 3000)
  const writer = await filestore.writer({ copy: true })
  await node.add(DATA, { ...SETTINGS, writer })
  await writer.release()
  expect([(await copied()).sort(), await read(cid)]).toEqual([[false, false, false, true], DATA])
  await node.add(DATA, SETTINGS)
  rmSync(write('a'))
  await node.gc()
  expect(await read(cid)).toEqual(DATA)
})

test('a collection takes what is not pinned, reports each block once, and leaves the file', async () => {
  const { refer, write, node, count, repository, root } = await setUp()
  const cid = await refer(write('a'), DATA)
  await node.add(DATA.subarray(0, 1000), { ...SETTINGS, pin: false })
  expect([(await node.gc()).removed, (await all(repository.blocks.cids())).length]).toEqual([0, 5])
  await node.pins.rm(cid)
  expect([(await node.gc()).removed, await count(), await all(repository.blocks.cids())]).toEqual([5, 0, []])
  expect(readFileSync(join(root, 'a'))).toEqual(DATA)
})

test('no pin is made over a source that is gone', async () => {
  const { refer, write, node } = await setUp()
  const cid = await refer(write('a'), DATA, { pin: false })
  rmSync(write('a'))
  await expect(node.pins.add(cid)).rejects.toThrow('"a" is gone')
  write('a')
  await node.pins.add(cid)
})

test.each(['before its start', 'before its sweep', 'in its sweep'])(
  'references that a lease adopts %s are spared by the collection of another opening',
  async (moment) => {
    const { refer, write, repository, filestore, count, home } = await setUp()
    const other = await setUp({}, home)
    await refer(write('a'), DATA, { pin: false })
    const cids = (await all(filestore.list())).map(({ cid }) => cid)
    async function adoptAt(now: string): Promise<() => Promise<void>> {
      if (now !== moment) return async () => {}
      const lease = await repository.lease()
      expect(await lease.adopt(cids)).toEqual([])
      return lease.release
    }
    const release = await adoptAt('before its start')
    const collection = await other.repository.startCollection()
    await release()
    await (await adoptAt('before its sweep'))()
    for await (const _ of collection.sweep(() => false)) await (await adoptAt('in its sweep'))()
    await collection.end()
    expect(await count()).toBe(4)
    await other.node.gc()
    expect(await count()).toBe(0)
  },
)

test('only what lies in the root is a source, when it is added and when it is read', async () => {
  const { refer, write, read, home, root, directory, count } = await setUp()
  write('../outside')
  write('../root-twin')
  symlinkSync('../outside', join(root, 'link'))
  symlinkSync('..', join(root, 'up'))
  const places = ['../outside', '../absent', '../root-twin', 'link', 'up/outside'].map((name) => `${root}/${name}`)
  for (const place of [...places, write('repository/config'), directory, await serve(() => {})]) {
    await expect(refer(place, DATA), place).rejects.toMatchObject({ code: 'ERR_DENIED' })
  }
  expect(await count()).toBe(0)
  const cid = await refer(write('..a'), DATA)
  expect(await read(cid)).toEqual(DATA)
  renameSync(join(root, 'link'), join(home, 'root/..a'))
  await expect(read(cid)).rejects.toThrow("outside the filestore's root")
})

test('with `check`, content that is not at its source is refused, and nothing is pinned', async () => {
  const { refer, write, count, node } = await setUp()
  await expect(refer(write('a'), seededBytes(3500, 1), { check: true })).rejects.toThrow('is not at its source')
  expect([await count(), await all(node.pins.ls())]).toEqual([0, []])
})

test.each([true, false])('a URL is read from a server, with ranges: %s, and its query stays secret', async (ranges) => {
  const { refer, read } = await setUp({ urls: true })
  let content: Buffer | undefined = DATA
  const url = await serve(({ headers }, response) => {
    const [from, to] = headers.range!.slice('bytes='.length).split('-').map(Number)
    if (content === undefined) response.writeHead(404).end()
    else response.writeHead(ranges ? 206 : 200).end(ranges ? content.subarray(from, to! + 1) : content)
  })
  const cid = await refer(`${url}/a?secret`, DATA)
  expect(await read(cid)).toEqual(DATA)
  content = DATA.subarray(0, 3200)
  await expect(read(cid)).rejects.toThrow('/a" has changed')
  content = undefined
  await expect(read(cid)).rejects.toThrow('/a" cannot be read: the server answered 404')
})
