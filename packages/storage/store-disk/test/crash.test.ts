import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { bundleScript } from '#testing/script.ts'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { open } from './open.ts'

test('processes that write and collect, killed at random moments, lose no acknowledged write', async () => {
  const directory = temporaryDirectory()
  const worker = await bundleScript(new URL('worker.ts', import.meta.url))
  const acknowledged = []

  async function runAndKill(name, durability, steps) {
    const child = spawn(process.execPath, [worker, directory, name, durability], {
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    const exit = once(child, 'exit')
    let left = steps
    for await (const line of createInterface(child.stdout)) {
      acknowledged.push(line)
      if (--left === 0) child.kill('SIGKILL')
    }
    expect((await exit)[1]).toBe('SIGKILL')
  }
  await Promise.all(
    ['disk', 'process'].map(async (durability) => {
      const lives = fc.sample(fc.integer({ min: 1, max: durability === 'disk' ? 40 : 120 }), 8)
      for (const [life, steps] of lives.entries()) await runAndKill(`${durability}${life}`, durability, steps)
    }),
  )

  const repository = await open(directory)
  const done = (await collect(repository.datastore.range({ prefix: 'done/' }))).map(({ key }) => key)
  expect(done).toEqual(expect.arrayContaining(acknowledged))
  expect(Number(Buffer.from(await repository.datastore.get('count')))).toBe(done.length)
  const roots = await collect(repository.datastore.range({ prefix: 'root/' }))
  const kept = new Set(roots.flatMap(({ value }) => Buffer.from(value).toString().split(',')))
  expect(roots).toHaveLength(16)
  for (const cid of kept) await repository.blocks.get(CID.parse(cid))

  // The leases of the dead hold nothing.
  await collect((await repository.startCollection()).sweep(() => false))
  expect(await collect(repository.blocks.cids())).toEqual([])
})
