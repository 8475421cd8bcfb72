import { expect, test } from 'vitest'
import { seed, seededBytes } from '#testing/random.ts'
import { SortedMap } from '../src/sorted-map.ts'

const KEYS = 12_000
const keyOf = (n: number): string => String(n % KEYS).padStart(5, '0')

test('through growth to three levels and back to nothing, the map and its copies agree with a plain Map', () => {
  const numbers = new Uint16Array(seededBytes(400_000, `sorted map ${seed}`).buffer).values()
  const random = (): number => numbers.next().value!
  const [map, model] = [new SortedMap<number>(), new Map<string, number>()]
  const copies: [SortedMap<number>, Map<string, number>][] = []
  let steps = 0
  function set(key: string, value: number | undefined): void {
    map.set(key, value)
    if (value === undefined) model.delete(key)
    else model.set(key, value)
    if (++steps % 3001 === 0) copies.push([map.copy(), new Map(model)])
  }

  for (let n = 0; n < KEYS / 2; n++) set(keyOf(n), n)
  for (let n = 0; n < 20_000; n++) set(keyOf(random()), n % 3 === 0 ? undefined : n)
  for (let n = KEYS - 1; n >= KEYS / 4; n--) set(keyOf(n), undefined)
  for (let n = 0; n < 6000; n++) set(keyOf(random()), n)
  for (let n = 0; n < KEYS; n++) set(keyOf(n), undefined)
  set(keyOf(7), 7)

  for (const [copy, expected] of [...copies, [map, model] as const]) {
    const all = [...expected].sort(([a], [b]) => (a < b ? -1 : 1))
    expect([...copy.entries({ from: '', to: undefined })].join()).toBe(all.join())
    const keys = Array.from({ length: 500 }, () => keyOf(random()))
    expect(keys.map((key) => copy.get(key))).toEqual(keys.map((key) => expected.get(key)))
    for (let n = 0; n < 20; n++) {
      const [from, to] = [keyOf(random()), keyOf(random())]
      const within = all.filter(([key]) => key >= from && key < to)
      expect([...copy.entries({ from, to })].join()).toBe(within.join())
      expect([...copy.entries({ from, to }, true)].join()).toBe(within.reverse().join())
    }
  }
})
