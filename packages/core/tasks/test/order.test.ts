import { setImmediate } from 'node:timers/promises'
import { batched, createPacer, inParallel, turns } from '@hashloom/tasks'
import { expect, test } from 'vitest'

test('work takes turns in order, also after a failure', async () => {
  const [inTurn, steps] = [turns(), []]
  const results = ['a', 'b', 'c'].map((name) =>
    inTurn(async () => {
      steps.push(name)
      await setImmediate()
      steps.push(name)
      if (name === 'b') throw name
    }),
  )
  expect((await Promise.allSettled(results)).map(({ reason }) => reason)).toEqual([undefined, 'b', undefined])
  expect(steps.join('')).toBe('aabbcc')
})

test('parallel work stays within its limit, stops at a failure, and has all ended by then', async () => {
  let [running, most, started] = [0, 0, 0]
  async function work(item) {
    started++
    most = Math.max(most, ++running)
    await setImmediate()
    running--
    if (item === 5) throw new Error('five')
  }
  await expect(inParallel(Array(100).keys(), work, { atOnce: 3 })).rejects.toThrow('five')
  expect([most, running]).toEqual([3, 0])
  expect(started).toBeLessThan(10)
})

test('a paced loop lets the event loop run', async () => {
  const pace = createPacer()
  let ran = false
  void setImmediate().then(() => (ran = true))
  for (let step = 0; !ran && step < 10_000_000; step++) await pace()
  expect(ran).toBe(true)
})

test('items that come during a call go together in the next, and a failure is that of its own items alone', async () => {
  const calls = []
  const add = batched(async (items) => {
    calls.push(items.join(''))
    await setImmediate()
    if (items.includes('a')) throw new Error('full')
  })
  const results = [add('a'), add('b')]
  await Promise.resolve()
  results.push(add('c'), add('d'))
  const outcomes = (await Promise.allSettled(results)).map(({ status }) => status)
  expect([calls, outcomes]).toEqual([
    ['ab', 'cd'],
    ['rejected', 'rejected', 'fulfilled', 'fulfilled'],
  ])
})
