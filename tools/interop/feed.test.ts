import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startOrbitDb } from '../peers/orbitdb-replica.ts'
import { releasedCheckout } from '../peers/released.ts'
import { temporaryDirectory } from '../testing/temporary.ts'

const until = (check: () => Promise<void>) => vi.waitFor(check, { timeout: 60_000, interval: 50 })
const valuesOf = (items: unknown) => (items as { value: unknown }[]).map(({ value }) => value)

/** Runs `body`, which has `node` and `db`, with the last release on a repository, and resolves to what it returns. */
async function released(directory: string, address: string, body: string): Promise<unknown> {
  const program = `
    const node = await (await import('@hashloom/node')).createNode(${JSON.stringify({ directory })})
    const db = await node.open(${JSON.stringify(address)})
    console.log(JSON.stringify(await (async () => { ${body} })()))
    await node.close()`
  const args = ['--input-type=module', '-e', program]
  return JSON.parse((await promisify(execFile)(process.execPath, args, { cwd: releasedCheckout() })).stdout)
}

test("a feed's removals hold in @orbitdb/feed-db, here, and in the last release", async () => {
  const directory = join(temporaryDirectory(), 'repository')
  const orbit = await startOrbitDb(temporaryDirectory())
  onTestFinished(() => orbit.stop())
  const network = libp2pNetwork({ listen: ['/ip4/127.0.0.1/tcp/0'] })
  const node = await createNode({ directory, network, sync: { retryDelay: 100 } })
  onTestFinished(() => node.close())
  await node.network.connect(orbit.address)

  const db = await node.feed('feed', { write: ['*'] })
  const [ours, theirs, old] = await db.addMany([
    'removed by us',
    'removed by OrbitDB',
    'removed by the release',
    'kept',
  ])
  await db.remove(ours!)
  const { address } = db
  await orbit.call('open', address)
  await until(async () => expect(await orbit.call('heads', address)).toEqual(await db.heads()))
  await orbit.call('call', address, 'remove', theirs)
  await until(async () => expect(await db.heads()).toEqual(await orbit.call('heads', address)))
  expect(valuesOf(await db.all())).toEqual(['removed by the release', 'kept'])
  expect(await orbit.call('call', address, 'all')).toEqual(await db.all())
  await node.close()

  // The release makes the index by its own rules, and so passes over OrbitDB's removal.
  const seen = await released(directory, address, `await db.rebuild(); await db.remove('${old}'); return db.all()`)
  expect(valuesOf(seen)).toEqual(['removed by OrbitDB', 'kept'])
  const upgraded = await createNode({ directory })
  onTestFinished(() => upgraded.close())
  expect(valuesOf(await (await upgraded.feed(address)).all())).toEqual(['kept'])
  expect((await upgraded.verify()).indexes).toEqual([])
})
