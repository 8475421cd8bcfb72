import { getEventListeners } from 'node:events'
import { onAbort, withSignal } from '@hashloom/tasks'
import { expect, test } from 'vitest'

const untilAborted = (signal) => new Promise((_, reject) => onAbort(signal, () => reject(signal.reason)))

test('any number of calls share one listener, and leave none', async () => {
  const { signal } = new AbortController()
  const calls = Array.from({ length: 100 }, (_, index) => withSignal({ signal }, async () => index))
  expect(getEventListeners(signal, 'abort')).toHaveLength(1)
  expect(await Promise.all(calls)).toEqual([...calls.keys()])
  expect(getEventListeners(signal, 'abort')).toEqual([])
})

test('an abort reaches those that still listen, and those that come later', () => {
  const stop = new AbortController()
  const heard = []
  const ends = ['a', 'b', 'c'].map((name) => onAbort(stop.signal, () => heard.push(name)))
  ends[1]()
  stop.abort()
  onAbort(stop.signal, () => heard.push('late'))
  expect(heard).toEqual(['a', 'c', 'late'])
})

test("work ends with the caller's reason, or at its timeout", async () => {
  const stop = new AbortController()
  const work = withSignal(stop, untilAborted)
  stop.abort('enough')
  await expect(work).rejects.toBe('enough')
  await expect(withSignal({ timeout: 1 }, untilAborted)).rejects.toMatchObject({ name: 'TimeoutError' })
})
