import { expect, test } from 'vitest'
import { formatDuration, parseDuration } from '../src/duration.ts'

test.each([
  ['1h30m0s', 5_400_000],
  ['1.5s', 1500],
  ['-250ms', -250],
  ['12µs', 0.012],
  ['0s', 0],
])('the duration %s is read and written as Go does', (text, milliseconds) => {
  expect([parseDuration(text, ''), formatDuration(milliseconds)]).toEqual([milliseconds, text])
})
