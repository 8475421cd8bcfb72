import { memoryRepository } from '@hashloom/blockstore'
import { openLog, type StoredLogOptions } from '@hashloom/log/stored'
import { memoryHub } from '@hashloom/pubsub'
import { createReplicator } from '@hashloom/sync'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { testIdentity } from '#testing/databases.ts'

const put = (key: string, value: unknown) => ({ op: 'PUT', key, value })

describe.each([
  ['over streams', true],
  ['over pubsub and a block store', false],
])('a stored log with no database replicates %s', (_, withStreams) => {
  /** Two logs with one id, on one network. Each can fetch from the other's blocks. */
  async function pair(ours: Partial<StoredLogOptions> = {}) {
    const hub = memoryHub()
    const repositories = [memoryRepository(), memoryRepository()]
    const peers = []
    for (const [index, repository] of repositories.entries()) {
      const identity = await testIdentity(['alice', 'bob'][index])
      const log = await openLog(repository, { id: 'plain notes', identity, ...(index === 0 ? ours : {}) })
      const network = await hub.network().start({ blocks: repository.blocks })
      const session = () => ({ get: (cid, options) => repositories[1 - index].blocks.get(cid, options), close() {} })
      const streams = withStreams ? network.streams : undefined
      const replicate = createReplicator({ network: { pubsub: network.pubsub, streams }, session, retryDelay: 20 })
      const replication = await replicate(log)
      onTestFinished(async () => {
        await replication.close()
        await Promise.all([log.close(), network.close()])
      })
      peers.push({ log, replication, network })
    }
    return { a: peers[0], b: peers[1], connect: () => peers[0].network.connect(peers[1].network.addresses[0]) }
  }

  test('what both wrote apart, and what is written later', async () => {
    const { a, b, connect } = await pair({
      applied: (_, { table }, { key, value }) => table('values').set(key, value),
    })
    await a.log.append(Array.from({ length: 30 }, (_, index) => put(`a${index}`, index)))
    await b.log.append([put('b', 'apart')])
    await connect()
    await a.replication.synced({ mutual: true })
    expect(await a.log.heads()).toHaveLength(2)
    expect(await b.log.heads()).toEqual(await a.log.heads())

    const [merge] = await b.log.append([put('b', 'together')])
    await vi.waitFor(async () => expect(await a.log.heads()).toEqual([merge]), { timeout: 60_000 })
    expect(await (await a.log.read()).table('values').get('b')).toBe('together')
  })

  test('but not what its admit hook refuses', async () => {
    const { a, b, connect } = await pair({ admit: ({ operation }) => operation.key !== 'spam' || 'no spam' })
    await b.log.append([put('fine', 1), put('spam', 2)])
    await connect()
    await expect(a.replication.synced()).rejects.toMatchObject({
      code: 'ERR_DENIED',
      message: expect.stringContaining('no spam'),
    })
    expect((await a.log.stat()).length).toBe(1)
  })
})
