import { encodeBlock } from '@hashloom/dag'
import { s3Blockstore } from '@hashloom/store-s3'
import { base32upper } from 'multiformats/bases/base32'
import { expect, test, vi } from 'vitest'
import { serve } from '#testing/http.ts'
import { collect } from '#testing/streams.ts'

const blocks = await Promise.all(Array.from({ length: 30 }, (_, i) => encodeBlock(`block ${i}`)))
const [block] = blocks
const credentials = { accessKeyId: 'id', secretAccessKey: 'secret' }
const xmlError =
  (status, code, more = '') =>
  (_, response) =>
    response.writeHead(status).end(`<?xml version="1.0"?><Error><Code>${code}</Code>${more}</Error>`)
const drop = (request) => request.socket.destroy()
const dropMidway = (request, response) =>
  response.writeHead(200, { 'content-length': 100 }).write('some', () => request.socket.destroy())
const sound = (_, response) => response.end(block.bytes)

/** A server that answers with each handler in turn, and then keeps to the last. */
async function scripted(handlers, options = {}) {
  const requests = []
  const endpoint = await serve((request, response) => {
    requests.push(request)
    handlers[Math.min(requests.length, handlers.length) - 1](request, response)
  })
  return {
    requests,
    store: s3Blockstore({ endpoint, bucket: 'b', credentials, retries: 2, retryDelay: 1, ...options }),
  }
}

test.each([
  ['403', xmlError(403, 'AccessDenied'), 'ERR_DENIED', /403 AccessDenied/, 1],
  ['an expired token', xmlError(400, 'ExpiredToken'), 'ERR_DENIED', /renews/, 1],
  ['a wrong clock', xmlError(403, 'RequestTimeTooSkewed'), 'ERR_DENIED', /clock/, 1],
  ['404', xmlError(404, 'NoSuchKey'), 'ERR_NOT_FOUND', /was not found/, 1],
  ['404 for the bucket', xmlError(404, 'NoSuchBucket'), 'ERR_INVALID', /create the bucket/, 1],
  ['a wrong region', xmlError(400, 'Malformed', '<Region>eu-west-1</Region>'), 'ERR_INVALID', /eu-west-1/, 1],
  ['a redirect', (_, response) => response.writeHead(301, { location: '/x' }).end(), 'ERR_INVALID', /endpoint/, 1],
  ['503', xmlError(503, 'SlowDown'), 'ERR_UNAVAILABLE', /503 SlowDown \(attempt 3\)/, 3],
  ["a proxy's page", (_, response) => response.writeHead(502).end('<p>Bad'), 'ERR_UNAVAILABLE', /502/, 3],
  ['a dropped connection', drop, 'ERR_UNREACHABLE', /connection failed/, 3],
  ['a body cut short', dropMidway, 'ERR_UNREACHABLE', /connection failed/, 3],
  ['other bytes', (_, response) => response.end('forged'), 'ERR_CORRUPT', /does not match/, 1],
  ['too many bytes', (_, response) => response.end(Buffer.alloc(2 ** 21 + 1)), 'ERR_LIMIT', /is over/, 1],
])('%s is told apart, and names the block', async (_, handler, code, message, attempts) => {
  const { store, requests } = await scripted([handler])
  const error = await store.get(block.cid).catch((error) => error)
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) })
  expect(error.message).toContain(String(block.cid))
  expect(requests).toHaveLength(attempts)
})

test('a server that never answers is given up on', async () => {
  const { store } = await scripted([() => {}], { timeout: 20, retries: 0 })
  await expect(store.has(block.cid)).rejects.toThrow('no answer within 20 ms')
})

test('a refusal is never taken for absence', async () => {
  const { store } = await scripted([xmlError(403, 'AccessDenied')])
  await expect(store.has(block.cid)).rejects.toMatchObject({ code: 'ERR_DENIED' })
})

test('passing trouble is retried after waits that double, with fresh credentials', async () => {
  let renewals = 0
  const renew = () => ({ ...credentials, sessionToken: `token ${++renewals}` })
  const handlers = [xmlError(503, 'SlowDown'), drop, xmlError(400, 'RequestTimeout'), sound]
  const { store, requests } = await scripted(handlers, { retries: 3, retryDelay: 6.0, credentials: renew })
  vi.spyOn(Math, 'random').mockReturnValue(0.1)
  const timers = vi.spyOn(globalThis, 'setTimeout')
  expect(await store.get(block.cid)).toEqual(block.bytes)
  const waits = timers.mock.calls.map(([, wait]) => wait).filter((wait) => !Number.isInteger(wait))
  vi.restoreAllMocks()
  expect(waits.map((wait) => wait.toFixed(1))).toEqual(['3.3', '6.6', '13.2'])
  expect(requests.at(-1).headers['x-amz-security-token']).toBe('token 4')
})

test('a busy server is left alone for as long as it asks', async () => {
  const busy = (seconds) => (_, response) => response.writeHead(503, { 'retry-after': seconds }).end()
  const started = Date.now()
  expect(await (await scripted([busy(1), sound])).store.get(block.cid)).toEqual(block.bytes)
  expect(Date.now() - started).toBeGreaterThanOrEqual(1000)

  const { store, requests } = await scripted([busy(3600), sound])
  await expect(store.get(block.cid)).rejects.toThrow('asks for a wait of 3600 s')
  expect(requests).toHaveLength(1)
})

test.each(['get', 'has'])('%s asks for the credentials again when they have expired', async (method) => {
  let renewals = 0
  const renew = () => ({ ...credentials, sessionToken: `token ${++renewals}` })
  const { store, requests } = await scripted([xmlError(400, 'ExpiredToken'), sound], { credentials: renew })
  expect(await store[method](block.cid)).toEqual(method === 'has' || block.bytes)
  expect(requests.map(({ headers }) => headers['x-amz-security-token'])).toEqual(['token 1', 'token 2'])
})

test('a missing bucket is not taken for a missing block, and a bucket is looked for once', async () => {
  const missing = await scripted([xmlError(404, 'NoSuchBucket')])
  await expect(missing.store.has(block.cid)).rejects.toThrow('create the bucket first')

  const empty = await scripted([(request, response) => response.writeHead(request.method === 'GET' ? 200 : 404).end()])
  expect(await Promise.all(blocks.map(({ cid }) => empty.store.has(cid)))).not.toContain(true)
  expect(empty.requests.filter(({ method }) => method === 'GET')).toHaveLength(1)
})

test('no more requests run at once than allowed, across calls, and a waiting one can be aborted', async () => {
  const held = []
  let most = 0
  let holding = true
  const hold = (_, response) => {
    most = Math.max(most, held.push(response))
    if (!holding) held.pop().end()
  }
  const { store, requests } = await scripted([hold], { concurrency: 3 })
  const shared = new AbortController()
  const work = Promise.all([store.putMany(blocks, shared), ...blocks.map(({ cid }) => store.has(cid, shared))])
  await vi.waitFor(() => expect(held).toHaveLength(3), 60_000)
  const controller = new AbortController()
  const waiting = store.get(block.cid, controller)
  controller.abort(new Error('gave up'))
  await expect(waiting).rejects.toThrow('gave up')
  holding = false
  for (const response of held.splice(0)) response.end()
  await work
  expect([most, requests.length]).toEqual([3, 60])
})

test('a listing goes on past an empty page, and passes over objects that are not blocks', async () => {
  const keyOf = ({ cid }) => `blocks/${base32upper.baseEncode(cid.multihash.bytes)}`
  const page = (keys, token) => (_, response) =>
    response.end(`<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">
      ${keys.map((key) => `<Contents><Key>${key}</Key></Contents>`).join('')}
      <IsTruncated>${token !== undefined}</IsTruncated><NextContinuationToken>${token ?? ''}</NextContinuationToken>
    </ListBucketResult>`)
  const pages = [
    page([keyOf(blocks[0]), 'blocks/README', 'blocks/'], 'a+b&amp;/='),
    page([], 'c'),
    page([keyOf(blocks[1])]),
  ]
  const { store, requests } = await scripted(pages)
  expect((await collect(store.cids())).map(({ multihash }) => multihash.digest)).toEqual(
    blocks.slice(0, 2).map(({ cid }) => cid.multihash.digest),
  )
  expect(requests[1].url).toContain('continuation-token=a%2Bb%26%2F%3D')
  await expect(collect((await scripted([page([], 'same')])).store.cids())).rejects.toThrow('no next page')
  await expect(collect((await scripted([sound])).store.cids())).rejects.toThrow('not a listing')
})

test('the bucket can be in the host name', async () => {
  const fetch = vi.fn(async (_url) => new Response())
  await s3Blockstore({ endpoint: 'https://s3.example', bucket: 'b', virtualHosted: true, fetch }).has(block.cid)
  expect(fetch.mock.calls[0][0]).toMatch(/^https:\/\/b\.s3\.example\/blocks\/CIQ[A-Z2-7]+$/)
})

test.each([
  { endpoint: 's3://b' },
  { bucket: 'a/b' },
  { prefix: '../x/' },
  { prefix: '/x' },
  { prefix: '\ud83d/' },
  { concurrency: 0 },
])('the option %o is refused', (option) => {
  const open = () => s3Blockstore({ endpoint: 'http://127.0.0.1:1', bucket: 'b', ...option })
  expect(open).toThrow(expect.objectContaining({ code: 'ERR_INVALID' }))
})
