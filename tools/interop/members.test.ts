// A database with members among other processes, and among programs that do not know what it is.
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { startOrbitDb } from '../peers/orbitdb-replica.ts'
import { releasedModule } from '../peers/released.ts'

const MEMBERS = { access: 'members' } as const
const released = await import(releasedModule('@hashloom/node'))

async function start(options = {}, create = createNode) {
  const node = await create(options)
  onTestFinished(() => node.close())
  return node
}

test('processes make one database, change its members and keys at once, and each reads what the others wrote', async () => {
  const [directory, rounds] = [temporaryDirectory(), 8]
  const script = await bundleScript(new URL('members-writer.ts', import.meta.url))
  const node = await start({ directory, durability: 'process' })
  const writers = ['a', 'b'].map((name) =>
    promisify(execFile)(process.execPath, [script, directory, name, `${rounds}`]),
  )
  await vi.waitFor(async () => expect(await node.databases.list()).not.toEqual([]), 100_000)
  const db = await node.keyvalue('team', MEMBERS)
  const ben = await start()
  await db.members.add(await ben.identity.card())
  for (let round = 0; round < rounds; round++) await db.put(`own ${round}`, 'x'.repeat(3000))

  for (const { stdout } of await Promise.all(writers)) expect(stdout.trim()).toBe(db.address)
  expect(await node.databases.list()).toHaveLength(1)
  expect(await db.all()).toHaveLength(3 * rounds)
  expect((await node.verify()).indexes).toEqual([])
  const theirs = await ben.keyvalue(await ben.databases.import(node.databases.export(db.address)))
  expect([await theirs.all(), await theirs.members.list()]).toEqual([await db.all(), await db.members.list()])
})

test.each([true, false])('the release refuses one, and leaves it whole in a repository (public: %s)', async (open) => {
  const directory = temporaryDirectory()
  const node = await createNode({ directory })
  const db = await node.keyvalue('team', { ...MEMBERS, public: open })
  await db.put('a', 1)
  const refusal = { code: 'ERR_UNSUPPORTED', message: expect.stringContaining('"members"') }
  const other = await start({}, released.createNode)
  await expect(other.databases.import(node.databases.export(db.address))).rejects.toMatchObject(refusal)
  expect(await other.databases.list()).toEqual([])
  await node.close()

  const program = `
    const { createNode } = await import(${JSON.stringify(releasedModule('@hashloom/node'))})
    const old = await createNode({ directory: process.argv[1] })
    console.log(JSON.stringify(await old.keyvalue(process.argv[2]).catch(({ code, message }) => ({ code, message }))))
    await old.verify({ repair: true })
    await old.gc()
    await old.close()`
  const args = ['--input-type=module', '--eval', program, directory, db.address]
  expect(JSON.parse((await promisify(execFile)(process.execPath, args)).stdout)).toMatchObject(refusal)
  const again = await start({ directory })
  expect(await (await again.keyvalue('team', { ...MEMBERS, public: open })).get('a')).toBe(1)
})

test('OrbitDB refuses a public one, whose manifest it can fetch', async () => {
  const node = await start({ network: libp2pNetwork() })
  const db = await node.keyvalue('team', { ...MEMBERS, public: true })
  const orbitdb = await startOrbitDb(temporaryDirectory())
  onTestFinished(orbitdb.stop)
  await node.network.connect(orbitdb.address)
  await expect(orbitdb.call('open', db.address)).rejects.toThrow(/members/)
})
