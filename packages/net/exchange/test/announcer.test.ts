import type { CID } from 'multiformats/cid'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createAnnouncer } from '../src/index.ts'
import { makeBlocks } from './sources.ts'

const cids = (await makeBlocks(10)).map(({ cid }) => cid)

test('roots are announced at the start and periodically, and failures again with growing pauses', async () => {
  vi.useFakeTimers({ now: 0 })
  onTestFinished(() => void vi.useRealTimers())
  const provided: number[] = []
  const refusals: number[] = []
  let up = true
  const announcer = createAnnouncer({
    roots: () => cids.slice(1),
    interval: 100_000,
    delay: 1000,
    routing: {
      async provide(cid: CID) {
        if (!up) throw new Error(`no peers, time ${refusals.push(Date.now())}`)
        provided.push(cids.indexOf(cid))
      },
    },
  })
  await vi.advanceTimersByTimeAsync(2000)
  expect(provided.splice(0).sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9])

  up = false
  announcer.announce(cids[0]!)
  await vi.advanceTimersByTimeAsync(8000)
  expect(refusals).toEqual([2000, 3000, 5000, 9000])
  expect(announcer.status()).toMatchObject({ waiting: 1, announced: 9, error: { message: 'no peers, time 4' } })
  up = true
  await vi.advanceTimersByTimeAsync(8000)
  expect(provided.splice(0)).toEqual([0])

  await vi.advanceTimersByTimeAsync(100_000)
  expect(provided).toHaveLength(9)
  await announcer.close()
  expect(vi.getTimerCount()).toBe(0)
})
