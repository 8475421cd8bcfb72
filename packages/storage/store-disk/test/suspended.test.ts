import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { once } from 'node:events'
import { openDiskRepository } from '@hashloom/store-disk'
import { afterEach, expect, test, vi } from 'vitest'
import { collect } from '#testing/streams.ts'
import { suspendedWriter } from '#testing/suspended.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { block, text } from './fixtures.ts'
import { open } from './open.ts'

afterEach(() => vi.restoreAllMocks())

const set = (key, value = key) => ({ changes: [{ key, value: text(value) }] })

/** Resolves when a wait for the lock has become a long one. */
const longWait = () =>
  new Promise((resolve) => {
    const listener = (report) => resolve(unsubscribe('hashloom:lock-wait', listener) && report)
    subscribe('hashloom:lock-wait', listener)
  })

test.each(['append', 'fold'])(
  'beside a writer that is suspended in its %s, opening and reading go on',
  async (during) => {
    const directory = temporaryDirectory()
    const earlier = await open(directory)
    const { cid, bytes } = block('kept')
    await earlier.commit({ blocks: [{ cid, bytes }], ...set('a') })
    const writer = await suspendedWriter(directory, during)
    const later = await openDiskRepository(directory)
    for (const { blocks, datastore } of [earlier, later]) {
      expect(await blocks.get(cid)).toEqual(bytes)
      expect(await collect(blocks.cids())).toEqual([cid])
      expect(await datastore.get('a')).toEqual(text('a'))
      expect(await collect(datastore.range())).toHaveLength(during === 'fold' ? 5001 : 1)
    }
    await later.close()
    writer.kill('SIGCONT')
    expect(await once(writer, 'exit')).toEqual([0, null])
    expect(await collect(earlier.datastore.range())).toHaveLength(5001)
  },
)

test('writes wait for a suspended writer in the order of their calls, and one that is aborted writes nothing', async () => {
  const directory = temporaryDirectory()
  const repository = await open(directory)
  const writer = await suspendedWriter(directory)
  const controller = new AbortController()
  const { signal } = controller
  const lease = await repository.lease()
  const aborted = Promise.allSettled([
    repository.commit(set('aborted'), { signal }),
    repository.blocks.putMany([block('large', 300_000)], { signal }),
    lease.putMany([block('small')], { signal }),
    repository.startCollection({ signal }),
  ])
  const waiting = Promise.all([1, 2, 3].map((value) => repository.commit(set('last', value))))
  expect((await longWait()).message).toContain(`process ${writer.pid} on `)
  controller.abort(new Error('enough'))
  expect((await aborted).map(({ reason }) => reason)).toEqual(Array(4).fill(signal.reason))
  writer.kill('SIGKILL')
  expect(await waiting).toEqual([true, true, true])
  expect(await collect(repository.datastore.range())).toEqual([{ key: 'last', value: text(3) }])
  expect(await collect(repository.blocks.cids())).toEqual([])
})

test('a write that has waited too long fails with the name of the holder, and closing does not wait', async () => {
  const directory = temporaryDirectory()
  const repository = await openDiskRepository(directory)
  const lease = await repository.lease()
  await lease.putMany([block('held')])
  const writer = await suspendedWriter(directory)
  const write = repository.commit(set('a'))
  await longWait()
  const now = performance.now.bind(performance)
  vi.spyOn(performance, 'now').mockImplementation(() => now() + 60_000)
  await expect(write).rejects.toMatchObject({
    code: 'ERR_BUSY',
    message: expect.stringContaining(`process ${writer.pid} `),
  })
  await lease.release()
  await repository.close()
})
