import { afterEach, expect, test, vi } from 'vitest'
import { Route } from '../src/packs/route.ts'

afterEach(() => vi.restoreAllMocks())

/** `write` takes the MiB/s of each way, and tells how many MiB went direct and how long it all took. */
function machine() {
  let now = 5000
  vi.spyOn(performance, 'now').mockImplementation(() => now)
  const route = new Route()
  return {
    pause: (milliseconds) => (now += milliseconds),
    async write(mebibytes, rates) {
      const start = now
      let direct = 0
      for (let done = 0; done < mebibytes; done += 2) {
        await route.run(2 << 20, async (way) => {
          now += 2000 / rates[way]
          if (way === 'direct') direct += 2
        })
      }
      return { direct, rate: (1000 * mebibytes) / (now - start) }
    },
  }
}

const FAST_DISK = { cached: 300, direct: 2000 }
const SLOW_DISK = { cached: 1500, direct: 100 }

test('a long run goes straight to a fast disk', async () => {
  expect((await machine().write(2048, FAST_DISK)).direct).toBeGreaterThan(0.97 * 2048)
})

test('a long run stays in the cache before a slow disk, and the trials cost under a tenth', async () => {
  const { direct, rate } = await machine().write(2048, SLOW_DISK)
  expect(direct).toBeLessThanOrEqual(12)
  expect(rate).toBeGreaterThan(0.9 * SLOW_DISK.cached)
})

test('short runs stay in the cache, however many there are', async () => {
  const { write, pause } = machine()
  await write(256, FAST_DISK)
  for (let run = 0; run < 10; run++) {
    pause(1500)
    expect((await write(16, FAST_DISK)).direct).toBe(0)
  }
})

test.each([
  ['slows down', FAST_DISK, SLOW_DISK],
  ['speeds up', SLOW_DISK, FAST_DISK],
])('a disk that %s is noticed', async (_, before, after) => {
  const { write } = machine()
  await write(8192, before)
  await write(1100, after)
  expect((await write(2048, after)).rate).toBeGreaterThan(0.85 * Math.max(after.cached, after.direct))
})
