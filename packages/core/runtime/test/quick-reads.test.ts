import { QuickReads } from '@hashloom/runtime/node'
import { expect, onTestFinished, test, vi } from 'vitest'

const SIZE = 256 * 1024

/** Runs reads that take `ms` each on a clock of its own, and gives the places of those that ran in place. */
function reader() {
  let now = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now)
  onTestFinished(() => clock.mockRestore())
  const reads = new QuickReads()
  return (count, ms) => {
    const inPlace = () => {
      now += ms
      return SIZE
    }
    const results = Array.from({ length: count }, () => reads.run(inPlace, async () => SIZE))
    return results.flatMap((result, index) => (result === SIZE ? [index] : []))
  }
}

test('reads from the page cache all run in place', () => {
  expect(reader()(100, 0.05)).toHaveLength(100)
})

test('a slow disk holds up the event loop ever more rarely, and is still tried now and then', () => {
  expect(reader()(3000, 10)).toEqual([0, 9, 42, 171, 684, 1709, 2734])
})

test('one slow read among quick ones sends only a few to the pool, however often it happens', () => {
  const read = reader()
  for (let round = 0; round < 5; round++) {
    expect(read(1, 10)).toEqual([0])
    expect(read(10, 0.05)).toEqual([8, 9])
  }
})
