import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import { memoryRepository } from '@hashloom/blockstore'
import type { Repository } from '@hashloom/interface'
import { collectGarbage } from '@hashloom/pins'
import { keptRecords } from '@hashloom/repository'
import { openDiskRepository } from '@hashloom/store-disk'
import { describe, expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { createMfs } from '../src/index.ts'
import { CREATE, counted, fileCid, names, treeCid } from './support.ts'

async function onDisk(directory = temporaryDirectory()): Promise<Repository> {
  const repository = await openDiskRepository(directory, { durability: 'process' })
  onTestFinished(() => repository.close())
  return repository
}

/** Resolves to how many blocks were collected meanwhile. */
async function whileCollecting(repository: Repository, work: () => Promise<unknown>): Promise<number> {
  let done = false
  let removed = 0
  async function loop() {
    do {
      await setImmediate()
      removed += (await collect(collectGarbage(repository))).length
    } while (!done)
  }
  const working = work().finally(() => {
    done = true
  })
  await Promise.all([working, loop()])
  return removed
}

describe.each([
  ['in memory', async () => memoryRepository()],
  ['on disk', onDisk],
])('with collection in a loop, %s', (_, open) => {
  test('a file that is truncated and rewritten 500 times reads back', async () => {
    const repository = await open()
    const { files } = counted({ chunker: 'size-100', maxFileLinks: 3 }, repository)
    const removed = await whileCollecting(repository, async () => {
      for (let i = 0; i < 500; i++) {
        // Contents come round again, so that blocks are needed just when they have become garbage.
        const content = seededBytes(1 + ((i * 37) % 900), i % 3)
        if (i % 2 === 1) await files.truncate('/f', 0)
        await files.write('/f', content, { create: true, truncate: i % 2 === 0 })
        if (i % 5 === 0) await setImmediate()
        expect(Buffer.compare(await collectBytes(files.read('/f')), content)).toBe(0)
      }
    })
    expect(removed).toBeGreaterThan(100)
  })

  test('200 concurrent writes through two file systems all land, and read back at once', async () => {
    const repository = await open()
    const { files, profile } = counted({ shardThreshold: 2000 }, repository)
    const both = [files, createMfs(repository, { profile })]
    const entries = Array.from({ length: 200 }, (_, index) => ({ path: `/d/${index}`, content: `file ${index}` }))
    await whileCollecting(repository, () =>
      Promise.all(
        entries.map(async ({ path, content }, index) => {
          for (let turn = 0; turn < index % 40; turn++) await setImmediate()
          await both[index % 2]!.write(path, content, CREATE)
          expect(await collectText(files.read(path))).toBe(content)
        }),
      ),
    )
    expect(await files.root()).toEqual(await treeCid(entries, profile))
    for (const { path, content } of entries) expect(await collectText(files.read(path))).toBe(content)
  })

  test('a tree that is copied in after the collector has marked keeps all its blocks', async () => {
    const repository = await open()
    const { files, profile } = counted({ chunker: 'size-10', maxFileLinks: 2 }, repository)
    const content = seededBytes(100)
    const tree = await treeCid([{ path: 'sub/f', content }], profile, repository.blocks)
    const garbage = await fileCid('garbage', profile, repository.blocks)
    const collection = await repository.startCollection()
    expect(await collect(keptRecords(repository.datastore))).toEqual([])
    await files.cp(tree, '/copy')
    await collect(collection.sweep(() => false))
    await collection.end()
    expect(await repository.blocks.has(garbage)).toBe(false)
    expect(await collectBytes(files.read('/copy/sub/f'))).toEqual(content)
  })

  test('a transaction whose tree is replaced and collected under it runs again', async () => {
    const repository = await open()
    const { files } = counted({}, repository)
    await files.write('/d/f', 'old', CREATE)
    let runs = 0
    await files.transaction(async (inner) => {
      if (runs++ === 0) {
        await files.write('/d/f', 'new')
        await collect(collectGarbage(repository))
      }
      await inner.write('/copy', inner.read('/d/f'), CREATE)
    })
    expect([runs, await collectText(files.read('/copy'))]).toEqual([2, 'new'])
  })
})

test('processes write side by side under collection, one is killed, and every resolved write is there', async () => {
  const directory = temporaryDirectory()
  const repository = await onDisk(directory)
  const files = createMfs(repository)
  const script = await bundleScript(new URL('writer-process.ts', import.meta.url))
  const watching = files.watch('/log')
  const firstChange = watching.next()
  const resolved: string[] = []

  async function run(name: string, count: number, killAfter = Infinity) {
    const child = spawn(process.execPath, [script, directory, name, String(count)], {
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    let output = ''
    child.stdout.on('data', (chunk) => {
      output += chunk
      if (output.split('\n').length > killAfter) child.kill('SIGKILL')
    })
    const [status, signal] = await once(child, 'close')
    resolved.push(...output.split('\n').slice(0, -1))
    return status ?? signal
  }
  await whileCollecting(repository, async () => {
    expect(await Promise.all([run('a', 100), run('b', 100), run('c', 1e6, 30)])).toEqual([0, 0, 'SIGKILL'])
  })

  expect((await firstChange).value).toMatchObject({ path: '/log' })
  await watching.return()
  const log = (await collectText(files.read('/log'))).split('\n')
  expect(log).toEqual(expect.arrayContaining(resolved))
  expect(new Set(log).size).toBe(log.length)
  for (const name of await names(files, '/d')) expect(await collectText(files.read(`/d/${name}`))).toBe(`/d/${name}`)
  expect((await names(files, '/d')).map((name) => `/d/${name}`)).toEqual(expect.arrayContaining(resolved))
})
