import { compareClocks, compareEntries, nextTime } from '@hashloom/clock'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const entry = (time: number, id: string, hash: string) => ({ clock: { id, time }, hash })

test('a first entry has time 1, and any other is one above its latest parent', () => {
  expect(nextTime([])).toBe(1)
  expect(nextTime([3, 7, 5])).toBe(8)
  expect(nextTime(new Set([2]).values())).toBe(3)
})

test('an entry may have more parents than a call can have arguments', () => {
  expect(nextTime(Array.from({ length: 500_000 }, (_, index) => index))).toBe(500_000)
})

test('time decides first, as a number; then the clock id; then the hash', () => {
  const sorted = [entry(2, 'b', 'z'), entry(10, 'a', 'z'), entry(10, 'b', 'x'), entry(10, 'b', 'y')]
  expect(sorted.toReversed().sort(compareEntries)).toEqual(sorted)
  expect(compareClocks(sorted[2].clock, sorted[3].clock)).toBe(0)
})

test('text is compared by code unit, so the locale of a replica changes nothing', () => {
  expect(compareEntries(entry(1, 'a', 'zdpuZ'), entry(1, 'a', 'zdpua'))).toBeLessThan(0)
  expect(compareClocks({ id: '10', time: 1 }, { id: '9', time: 1 })).toBeLessThan(0)
})

test('any entries sort as their padded texts do, in whatever order they came', () => {
  const letter = fc.constantFrom('1', 'A', 'a', 'b')
  const time = fc.oneof(fc.integer({ min: 1, max: 3 }), fc.maxSafeNat())
  const text = ({ clock, hash }) => String(clock.time).padStart(16, '0') + clock.id + hash
  fc.assert(
    fc.property(fc.array(fc.tuple(time, letter, letter)), (fields) => {
      const entries = fields.map((one) => entry(...one))
      expect(entries.toSorted(compareEntries).map(text)).toEqual(entries.map(text).sort())
    }),
  )
})
