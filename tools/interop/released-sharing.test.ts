// The second promise, for a process of the release that shares a repository with one of today.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test } from 'vitest'
import { indexProblems, testPeer } from '#testing/databases.ts'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { releasedCheckout } from '../peers/released.ts'

test('the release uses a database that has compact rows, and no table is replaced under it', async () => {
  const script = await bundleScript(new URL('../release/share-repository.ts', import.meta.url), releasedCheckout())
  const directory = temporaryDirectory()
  const node = await createNode({ directory })
  onTestFinished(() => node.close())
  const db = await node.keyvalue('db', { access: 'capabilities' })
  for (let n = 0; n < 120; n++) await db.put(`key ${n}`, n)

  const released = spawn(process.execPath, [script, directory, db.address], { stdio: ['pipe', 'pipe', 'inherit'] })
  onTestFinished(() => void released.kill())
  const lines = createInterface(released.stdout)[Symbol.asyncIterator]()
  async function putThere(key: string): Promise<number> {
    released.stdin.write(`${key}\n`)
    return Number((await lines.next()).value)
  }
  expect(await putThere('first')).toBe(121)
  await db.put('today', 1)
  await db.rebuild()
  expect([await putThere('second'), await db.get('second'), await db.get('key 7')]).toEqual([123, 'released', 7])

  await expect(node.repository.shrink!({ wipe: true })).rejects.toMatchObject({
    code: 'ERR_BUSY',
    message: expect.stringContaining('an earlier version'),
  })
  released.stdin.end()
  await once(released, 'exit')
  await node.repository.shrink!({ wipe: true })
  expect(await db.all()).toHaveLength(123)
  expect(await indexProblems(await testPeer('alice', { repository: node.repository }))).toEqual([])
})
