import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { passwordCipher } from '@hashloom/identity'
import type { Replica } from '@hashloom/interface'
import { documents, events, keyvalue } from '@hashloom/stores'
import { expect, test } from 'vitest'
import { npmPeer, peerNode } from '../peers/install.ts'
import { send, type TestPeer, testPeer } from '../testing/databases.ts'
import { hexBytes } from '../testing/orbitdb-vectors.ts'
import { collect } from '../testing/streams.ts'
import { temporaryDirectory } from '../testing/temporary.ts'

async function blocksOf({ repository: { blocks } }: TestPeer): Promise<Record<string, string>> {
  const hex = async (cid: Parameters<typeof blocks.get>[0]) => Buffer.from(await blocks.get(cid)).toString('hex')
  return Object.fromEntries(await Promise.all((await collect(blocks.cids())).map(async (cid) => [cid, await hex(cid)])))
}

test('OrbitDB reads what we write, and we read what it adds', async () => {
  const [alice, bob] = [await testPeer('alice'), await testPeer('bob')]
  const anyone = { write: ['*'] }
  const values = [0, false, '', 1.5, 2 ** 53, 'hé🌍', { nested: [null, { a: 1 }] }]
  const jobs: { db: { address: string; log: Replica; all(): Promise<unknown[]> }; job: object }[] = []

  const log = await alice.open(events, 'log', anyone)
  const otherLog = await bob.open(events, 'log', anyone)
  await Promise.all([log.addMany([...values, ...values, ...values, null]), otherLog.addMany(['b1', 'b2'])])
  await send(otherLog, log)
  jobs.push({ db: log, job: { write: { method: 'add', args: ['theirs'] } } })

  for (const passwords of [{}, { data: 'one' }, { data: 'one', replication: 'two' }]) {
    const encryption = Object.fromEntries(Object.entries(passwords).map(([hook, text]) => [hook, passwordCipher(text)]))
    const name = `pairs ${Object.keys(passwords).length}`
    const db = await alice.open(keyvalue, name, { ...anyone, encryption })
    const other = await bob.open(keyvalue, name, { ...anyone, encryption })
    await db.putMany(values.map((value, n) => [`k${n}`, value]))
    await other.putMany([
      ['k0', 'loses'],
      ['bob', 1],
    ])
    await send(other, db)
    await db.del('k3')
    jobs.push({ db, job: { passwords, write: { method: 'put', args: ['k1', 'theirs'] } } })
  }

  const docs = await alice.open(documents, 'docs', anyone)
  await docs.putMany([{ _id: 'a', n: 1 }, { _id: 'b', n: 2 }, { _id: 'a', n: 3 }, { _id: 'c' }])
  await docs.del('b')
  jobs.push({ db: docs, job: { write: { method: 'del', args: ['c'] } } })

  const mutable = { access: 'orbitdb', write: [alice.id] }
  const [team, bobs] = [await alice.open(events, 'team', mutable), await bob.open(events, 'team', mutable)]
  await team.access.grant('write', bob.id)
  const list = await alice.open(keyvalue, team.access.address)
  await send(list, await bob.open(keyvalue, list.address))
  await bobs.add('by a granted writer')
  await send(bobs, team)
  jobs.push({ db: team, job: { list: { address: list.address, heads: await list.heads() } } })

  const directory = temporaryDirectory()
  const blocks = await blocksOf(alice)
  const input = await Promise.all(
    jobs.map(async ({ db, job }) => ({ ...job, address: db.address, heads: await db.log.heads(), blocks })),
  )
  writeFileSync(join(directory, 'jobs.json'), JSON.stringify(input))
  const script = join(npmPeer('orbitdb'), 'read.mjs')
  const { stdout } = await promisify(execFile)(peerNode(), [script, directory, join(directory, 'jobs.json')])

  const results = JSON.parse(stdout)
  for (const [index, { db }] of jobs.entries()) {
    const { before, after, blocks } = results[index]
    expect(before.length).toBeGreaterThan(0)
    expect(await db.all()).toEqual(before)
    expect(await db.log.ingest(blocks.map(hexBytes))).toMatchObject({ refused: [], staged: [] })
    expect(await db.all()).toEqual(after)
  }
})
