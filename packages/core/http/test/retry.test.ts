import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { bodyBytes, connectionError, retrying, retryPause, statusError, TransientError } from '@hashloom/http'
import { expect, test } from 'vitest'
import { serve } from '#testing/http.ts'

const answer = (status: number, headers: Record<string, string> = {}) =>
  statusError(new Response(null, { status, headers }), 'ERR_REMOTE', `status ${status}`)

test('of all statuses, 429 and 502 to 504 are retried', () => {
  const statuses = Array.from({ length: 300 }, (_, index) => 300 + index)
  expect(statuses.filter((status) => retryPause(answer(status), 0) !== undefined)).toEqual([429, 502, 503, 504])
})

test('pauses double up to 20 seconds, less up to half, until the retries are spent', () => {
  for (const [retried, longest] of [1000, 2000, 4000, 8000, 16_000, 20_000].entries()) {
    const wait = retryPause(answer(503), retried, { retries: 6, retryDelay: 1000 })
    expect(wait).toBeGreaterThanOrEqual(longest / 2)
    expect(wait).toBeLessThanOrEqual(longest)
  }
  expect(retryPause(answer(503), 6, { retries: 6 })).toBeUndefined()
})

test.each([
  [{ 'retry-after': '7' }, 7000],
  [{ 'retry-after': 'Fri, 31 Dec 1999 23:59:59 GMT', date: 'Fri, 31 Dec 1999 23:59:00 GMT' }, 59_000],
  [{ 'retry-after': 'Fri, 31 Dec 1999 23:59:59 GMT' }, 0],
  [{ 'retry-after': 'soon' }, 0],
  [{ 'retry-after': '121' }, undefined],
])('the headers %o mean a pause of %s', (headers, wait) => {
  expect(retryPause(answer(429, headers), 0, { retryDelay: 0 })).toBe(wait)
})

test('a reset connection is transient, and a refused one is not', async () => {
  const closed = createServer().listen(0, '127.0.0.1')
  await once(closed, 'listening')
  const urls = [
    await serve((request) => request.socket.resetAndDestroy()),
    `http://127.0.0.1:${(closed.address() as AddressInfo).port}`,
  ]
  await once(closed.close(), 'close')
  const errors = await Promise.all(urls.map((url) => fetch(url).catch((error) => connectionError(error, 'no answer'))))
  expect(errors.map((error) => error instanceof TransientError)).toEqual([true, false])
})

test('an abort ends a pause, with its own reason', async () => {
  const stop = new AbortController()
  let attempts = 0
  const result = retrying(async () => {
    attempts++
    setTimeout(() => stop.abort('enough'))
    throw answer(429, { 'retry-after': '120' })
  }, stop)
  await expect(result).rejects.toBe('enough')
  expect(attempts).toBe(1)
})

test('retries inside retries do not multiply', async () => {
  let attempts = 0
  const options = { retries: 2, retryDelay: 0 }
  const attempt = () => Promise.reject(answer(503)).finally(() => attempts++)
  await expect(retrying(() => retrying(attempt, options), options)).rejects.toThrow('status 503 (attempt 3)')
  expect(attempts).toBe(3)
})

test('a body over the limit is refused, and the rest of it cancelled', async () => {
  let cancelled = false
  const endless = new ReadableStream({
    pull: (controller) => controller.enqueue(new Uint8Array(10)),
    cancel() {
      cancelled = true
    },
  })
  await expect(bodyBytes(new Response(endless), { limit: 25, what: 'it' })).rejects.toThrow('it is over 25 bytes')
  expect(cancelled).toBe(true)
})
