import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { indexProblems, testPeer } from '#testing/databases.ts'
import { bundleScript } from '#testing/script.ts'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

test('processes that write to one database lose nothing, see each other, and none starves', async () => {
  const directory = temporaryDirectory()
  const script = await bundleScript(new URL('writer.ts', import.meta.url))
  const node = await createNode({ directory, durability: 'process' })
  onTestFinished(() => node.close())
  const db = await node.keyvalue('shared')
  const watched: string[] = []
  let updates = 0
  db.events.on('update', () => updates++)
  void (async () => {
    for await (const { key } of db.watch()) watched.push(key)
  })()
  const writers = ['a', 'b'].map((name) =>
    spawn(process.execPath, [script, directory, name], { stdio: ['pipe', 'pipe', 'inherit'] }),
  )
  onTestFinished(() => writers.forEach((writer) => void writer.kill()))

  await vi.waitFor(() => expect(watched).toEqual(expect.arrayContaining(['a 50', 'b 50'])), 60_000)
  // This takes far longer than their writes, so it lands only if they give way.
  await db.putMany(Array.from({ length: 500 }, (_, n) => [`own ${n}`, n]))
  const counts = await Promise.all(
    writers.map(async (writer) => Number((await once(writer.stdin.end() && writer.stdout, 'data'))[0])),
  )

  const total = counts[0]! + counts[1]! + 500
  expect(await db.log.stat()).toEqual({ length: total, time: total, staged: 0 })
  expect(await collect(db.iterator())).toHaveLength(total)
  await vi.waitFor(
    () => expect([watched.length, new Set(watched).size, updates]).toEqual([total, total, total]),
    60_000,
  )
  expect(await indexProblems(await testPeer('alice', { repository: node.repository }))).toEqual([])
})

test('a drop by another process closes the database here', async () => {
  const directory = temporaryDirectory()
  const [here, there] = [await createNode({ directory }), await createNode({ directory })]
  onTestFinished(async () => void (await Promise.all([here.close(), there.close()])))
  const db = await here.keyvalue('db')
  await db.put('k', 1)
  await there.databases.drop(db.address)
  await expect(db.get('k')).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  await expect(db.put('k', 2)).rejects.toMatchObject({ code: 'ERR_CLOSED' })
  expect(await (await here.keyvalue('db')).all()).toEqual([])
})
