import { once } from 'node:events'
import { memoryRepository } from '@hashloom/blockstore'
import { passwordCipher } from '@hashloom/identity'
import { HashloomError } from '@hashloom/interface'
import { expect, test } from 'vitest'
import { blocksOf } from '#testing/databases.ts'
import { add, lengthOf, logNetwork } from './logs.ts'
import { connect, openOn, testNetwork, until, upTo } from './nodes.ts'

test('progress counts entries and bytes, and what is lacking stays pending when the peer goes', async () => {
  const { peer } = logNetwork()
  const [ann, ben] = [await peer('ann'), await peer('ben')]
  let [frames, release] = [0, () => {}]
  const held = new Promise((resolve) => {
    release = resolve
  })
  const slow = (log) => ({
    ...log,
    ingest: (...args) => (++frames > 1 ? held : Promise.resolve()).then(() => log.ingest(...args)),
  })
  const [hers, his] = [await ann.open('news'), await ben.open('news', undefined, slow)]
  // The later ones are larger, so no estimate from the first gives the total.
  await hers.log.append(upTo(60).map((n) => add(new Uint8Array(n < 30 ? 2000 : 200_000))))
  const bytes = (await blocksOf(hers)).slice(1).reduce((sum, { length }) => sum + length, 0)
  await ben.connect(ann)
  await until(async () => expect((await his.status()).progress.bytes.total).toBe(bytes))
  await ben.network.disconnect('ann')
  const { pending, progress, reason } = await his.status()
  const done = await lengthOf(his)
  expect(done).toBeGreaterThan(0)
  expect([pending, progress.entries, reason]).toEqual([60 - done, { done, total: 60 }, 'no peer is connected'])
  expect(await ben.replicator.summary()).toMatchObject({ databases: 1, open: 1, behind: 1, pending, unsent: 0 })
  release()
  await ben.connect(ann)
  await his.synced()
  const whole = { entries: { done: 60, total: 60 }, bytes: { done: bytes, total: bytes } }
  expect(await his.status()).toMatchObject({ pending: 0, progress: whole })
  expect(await ben.replicator.summary()).toMatchObject({ behind: 0, pending: 0, lag: 0 })
})

test('a write overtakes a long transfer of another log, and a slow link is no timeout', async () => {
  const { peer } = logNetwork({ timeout: 1000 })
  // A link with a long queue, which lets 4 KiB through every 10 ms.
  const slowly = (stream) => ({
    ...stream,
    async *[Symbol.asyncIterator]() {
      for await (const chunk of stream) {
        for (let at = 0; at < chunk.length; at += 4096) {
          await new Promise((resolve) => setTimeout(resolve, 10))
          through += Math.min(4096, chunk.length - at)
          yield chunk.subarray(at, at + 4096)
        }
      }
    },
  })
  let through = 0
  const [ann, ben] = [await peer('ann'), await peer('ben', slowly)]
  const [big, small, bigCopy, smallCopy] = await Promise.all(
    [ann, ben].flatMap((one) => [one.open('big'), one.open('small')]),
  )
  await big.log.append([add(new Uint8Array(800_000))])
  await ben.connect(ann)
  await until(() => expect(through).toBeGreaterThan(100_000))
  await small.log.append([add('urgent')])
  const before = through
  await smallCopy.synced()
  expect([await lengthOf(smallCopy), await lengthOf(bigCopy), through - before < 400_000]).toEqual([1, 0, true])
  await bigCopy.synced()
  expect([(await bigCopy.status()).lastError, through < 820_000]).toEqual([undefined, true])
})

test('a log that cannot take entries tells the sender, holds up no other, and takes them later', async () => {
  const { peer } = logNetwork()
  const [ann, ben] = [await peer('ann'), await peer('ben')]
  let full = true
  const limited = (log) => ({
    ...log,
    ingest: (...args) => (full ? Promise.reject(new HashloomError('ERR_QUOTA', 'it is full')) : log.ingest(...args)),
  })
  const [hers, other] = [await ann.open('news'), await ann.open('other')]
  await Promise.all([ben.open('news', undefined, limited), ben.open('other'), ann.connect(ben)])
  await Promise.all([hers.log.append([add('a')]), other.log.append([add('b')])])
  await expect(hers.synced({ mutual: true })).rejects.toMatchObject({ code: 'ERR_QUOTA' })
  await until(async () =>
    expect(await hers.status()).toMatchObject({
      unsent: 1,
      reason: "ben does not take this node's entries: it is full",
    }),
  )
  await other.synced({ mutual: true })
  full = false
  await hers.synced({ mutual: true })
  expect(await hers.status()).toMatchObject({ unsent: 0, reason: undefined })
})

test('content is waited for at a keeper, and its problem or its absence is an error', async () => {
  const { peer } = logNetwork()
  const [ann, ben] = [await peer('ann'), await peer('ben')]
  const [hers, his] = [await ann.open('news'), await ben.open('news')]
  await Promise.all([hers.log.append([add('a')]), ann.connect(ben)])
  const all = { mutual: true, content: true }
  await expect(hers.synced({ content: true })).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await expect(hers.synced(all)).rejects.toThrow(/no connected peer keeps the content/)

  let [report, changed, done] = [{ lacking: 2 }, () => {}, false]
  his.keep({
    report: () => report,
    onChange(listener) {
      changed = listener
      return () => {}
    },
  })
  const waiting = hers.synced(all).then(() => (done = true))
  await hers.synced({ mutual: true })
  expect([done, (await hers.status()).content]).toEqual([
    false,
    { keepers: ['ben'], unsent: 2, pending: 0, problem: undefined },
  ])
  expect((await his.status()).content).toMatchObject({ keepers: [], pending: 2 })
  report = { lacking: 0 }
  changed()
  await waiting

  report = { lacking: 0, problem: 'the links are \x1bencrypted' }
  await expect(hers.synced(all)).rejects.toThrow('ben cannot keep the content: the links are  encrypted')
  expect((await hers.status()).content.problem).toMatch(/encrypted/)
  report = { lacking: 0 }
  await hers.synced(all)
})

test('a server that cannot open a database says so, and serves it once it has the key', async () => {
  const { node } = testNetwork()
  const [repository, encryption] = [memoryRepository(), { replication: passwordCipher('whole') }]
  const [first, client] = [await node({ repository }), await node()]
  const [stored, db] = await openOn([first, client], { encryption })
  await Promise.all([stored.add('old'), db.add('new')])
  await first.close()
  const host = await node({ repository })
  expect(await host.databases.serve()).toMatchObject([{ address: db.address, error: { code: 'ERR_DECRYPT' } }])
  await connect(client, host)
  await expect(db.synced({ mutual: true, content: true })).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
  const { reason, content } = await db.status()
  expect([reason, content.problem]).toEqual(upTo(2).map(() => expect.stringContaining('cannot open the database')))

  await Promise.all([
    once(db.events, 'replicated'),
    host.open(db.address, { encryption }).then((opened) => opened.close()),
  ])
  await db.synced({ mutual: true })
  expect(await db.status()).toMatchObject({ reason: undefined, unsent: 0 })
})
