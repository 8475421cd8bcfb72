import { ByteSet } from '@hashloom/byte-set'
import fc from 'fast-check'
import { expect, test } from 'vitest'

test('a ByteSet agrees with a Set', () => {
  const set = new ByteSet()
  const model = new Set()
  const members = fc.sample(fc.uint8Array({ maxLength: 9, max: 3 }), 30_000)
  const long = new Uint8Array(100_000)
  const disagreements = [long, ...members, long].filter((member) => {
    const known = model.has(member.join())
    model.add(member.join())
    return set.has(member) !== known || set.add(member) === known
  })
  expect(disagreements).toEqual([])
  expect(set.size).toBe(model.size)
})
