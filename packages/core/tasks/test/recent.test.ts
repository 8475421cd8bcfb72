import { Recent } from '@hashloom/tasks'
import { expect, test } from 'vitest'

test('a cache keeps what is used, forgets what is not, and gives the value last set', () => {
  const cache = new Recent(4)
  cache.set('used', 0)
  for (let n = 1; n <= 20; n++) {
    cache.set(`${n}`, n)
    expect(cache.get('used')).toBe(n - 1)
    cache.set('used', n)
  }
  expect(['1', '12', '19', '20'].map((key) => cache.get(key))).toEqual([undefined, undefined, 19, 20])
  cache.clear()
  expect(['used', '19', '20'].map((key) => cache.get(key))).toEqual([undefined, undefined, undefined])
})
