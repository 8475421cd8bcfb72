import { encodeBlock } from '@hashloom/dag'
import { pinningService } from '@hashloom/pins'
import { expect, test } from 'vitest'
import { serve } from '#testing/http.ts'
import { pinningStandIn } from '#testing/pinning-service.ts'
import { collect } from '#testing/streams.ts'

const cids = await Promise.all(Array.from({ length: 12 }, async (_, i) => (await encodeBlock(i)).cid))

test('pins are added, awaited, listed across pages and batches of CIDs, and removed', async () => {
  const service = pinningService({ ...(await pinningStandIn()), key: 'secret' })
  const added = []
  for (const cid of cids) added.push(await service.add(cid, { name: 'a&b=c' }))
  expect((await service.wait(added[0], { interval: 1 })).status).toBe('pinned')
  await service.rm(added[1].id)
  const listed = await collect(service.ls({ cids, name: 'a&b=c', statuses: ['queued'] }))
  expect(listed.map(({ cid }) => cid).sort()).toEqual(cids.slice(2).map(String).sort())
  expect([await service.count('pinned'), await service.count('queued')]).toEqual([1, 10])
})

test("the service's reasons are passed on", async () => {
  const { endpoint } = await pinningStandIn()
  const service = pinningService({ endpoint, key: 'secret' })
  await expect(service.wait(await service.add(cids[0], { name: 'doomed' }), { interval: 1 })).rejects.toThrow(
    'out of funds',
  )
  await expect(service.rm('unknown')).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  await expect(pinningService({ endpoint, key: 'wrong' }).count('pinned')).rejects.toMatchObject({
    code: 'ERR_DENIED',
    message: expect.stringContaining('401: UNAUTHORIZED: wrong token'),
  })
})

test('a service that drops the connection, sends a page or never ends its list gives a coded error', async () => {
  const pin = { requestid: '1', status: 'pinned', created: '2020-01-01T00:00:00Z', pin: { cid: 'x' } }
  const handlers = [
    [(request) => request.socket.destroy(), 'did not answer'],
    [(_, response) => response.end('<html>'), 'not a list of pins'],
    [(_, response) => response.end(JSON.stringify({ count: 9, results: [pin] })), 'the same page twice'],
  ]
  for (const [handler, message] of handlers) {
    await expect(collect(pinningService({ endpoint: await serve(handler), key: '', retries: 0 }).ls())).rejects.toThrow(
      message,
    )
  }
})

/** The stand-in behind a proxy. `trouble` may answer in its place, before or after the service has had the request. */
async function troubled(trouble, options = {}) {
  const { endpoint, pins } = await pinningStandIn()
  const proxy = await serve(async (request, response) => {
    const body = request.method === 'POST' ? Buffer.concat(await request.toArray()) : undefined
    const headers = { authorization: request.headers.authorization }
    const forward = () => fetch(endpoint + request.url, { method: request.method, headers, body })
    if (await trouble(request, response, forward)) return
    const answer = await forward()
    response.writeHead(answer.status).end(await answer.text())
  })
  return { pins, service: pinningService({ endpoint: proxy, key: 'secret', retryDelay: 1, ...options }) }
}

test.each([
  ['429', (_, response) => response.writeHead(429).end()],
  ['504, after the service has acted', (_, response, forward) => forward().then(() => response.writeHead(504).end())],
  ['a reset, after the service has acted', (request, _, forward) => forward().then(() => request.socket.destroy())],
])('when every call first meets %s, the content is pinned once and removed', async (_, fail) => {
  const seen = new Set()
  const { service, pins } = await troubled((request, ...rest) => {
    const call = `${request.method} ${request.url}`
    return !seen.has(call) && seen.add(call) && fail(request, ...rest)
  })
  const pin = await service.wait(await service.add(cids[0], { name: 'site' }), { interval: 1 })
  expect([pin.status, pins.length]).toEqual(['pinned', 1])
  await service.rm(pin.id)
  expect(pins).toEqual([])
})

test('polls that keep failing are not called a failed pin, and adding again takes up the same request', async () => {
  let down = true
  const { service, pins } = await troubled(
    ({ url }, response) => down && url === '/pins/r1' && response.writeHead(503).end(),
  )
  const first = await service.add(cids[0], { reuse: true })
  await expect(service.wait(first)).rejects.toThrow(/stands, but its status is unknown.*503/)
  down = false
  expect((await service.add(cids[0], { reuse: true })).id).toBe(first.id)
  await service.add(cids[0], { name: 'another name', reuse: true })
  expect(pins).toHaveLength(2)
})
