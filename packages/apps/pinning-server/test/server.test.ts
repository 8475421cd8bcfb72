import { once } from 'node:events'
import { createServer } from 'node:http'
import { createNode } from '@hashloom/node'
import { createPinningServer, pinningAccounts } from '@hashloom/pinning-server'
import { pinningService } from '@hashloom/pins'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'

/** A server whose network has the blocks of `origin`, each once `ready` lets it. */
async function serve(origin, { repository = undefined, ready = async (_signal) => {} } = {}) {
  const retrieve = (cid, { signal }) => ready(signal).then(() => origin.blocks.get(cid))
  const parts = { addresses: [], brokers: [{ name: 'origin', retrieve }], close: async () => {} }
  const node = await createNode({ repository, network: { start: async () => parts }, fetchTimeout: 60_000 })
  const pinning = createPinningServer(node, { takeover: 200 })
  const server = createServer(pinning).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(async () => {
    server.close().closeAllConnections()
    await pinning.close().finally(node.close)
  })
  const endpoint = `http://127.0.0.1:${server.address().port}`
  const accounts = pinningAccounts(node.repository)
  async function account(name, limits) {
    await accounts.set(name, limits)
    const { id, token } = await accounts.addToken(name)
    const client = pinningService({ endpoint, key: token, retries: 0 })
    async function call(method, path, body) {
      const response = await fetch(endpoint + path, { method, body, headers: { authorization: `Bearer ${token}` } })
      return [response.status, await response.json()]
    }
    const pin = async (cid, options) => client.wait(await client.add(cid, options), { interval: 5 })
    return { id, client, call, pin }
  }
  return { node, pinning, accounts, account }
}

async function content(...sizes) {
  const origin = await createNode()
  const cids = []
  for (const size of sizes) cids.push((await origin.add(seededBytes(size, cids.length), { rawLeaves: true })).cid)
  return { origin, cids }
}

test('content is fetched and kept for as long as any account asks for it, and each sees only its own', async () => {
  const { origin, cids } = await content(600_000)
  const { node, account, accounts } = await serve(origin)
  const [one, two] = [await account('one'), await account('two')]
  const [first] = [await one.pin(cids[0]), await two.pin(cids[0])]
  await expect(two.client.rm(first.id)).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  await one.client.rm(first.id)
  expect([await one.client.count('pinned'), await two.client.count('pinned'), await node.gc()]).toEqual([
    0,
    1,
    { removed: 0 },
  ])
  await accounts.removeToken(one.id)
  await expect(one.client.count('pinned')).rejects.toMatchObject({ code: 'ERR_DENIED' })
  await expect(accounts.remove('two')).rejects.toThrow(/has 1 pins/)
  await accounts.remove('two', { force: true })
  expect([await node.gc(), await accounts.list()]).toMatchObject([
    { removed: 4 },
    [{ name: 'one', bytes: 0, pins: 0, tokens: [] }],
  ])
})

test('requests that race for a quota do not pass it, and a replacement that fails keeps the old content', async () => {
  const { origin, cids } = await content(1000, 1000, 1000, 5000)
  const { node, account, accounts } = await serve(origin)
  const { pin, call, client } = await account('one', { quota: 2500, maxPins: 3 })
  const outcomes = await Promise.allSettled(cids.slice(0, 3).map((cid) => pin(cid)))
  expect(outcomes.flatMap(({ reason }) => reason?.message ?? [])).toEqual([expect.stringMatching(/over the 500 bytes/)])
  expect(await call('POST', '/pins', JSON.stringify({ cid: String(cids[0]) }))).toMatchObject([
    409,
    { error: { reason: 'INSUFFICIENT_FUNDS' } },
  ])

  const old = outcomes.find(({ value }) => value).value
  const [, { requestid }] = await call('POST', `/pins/${old.id}`, JSON.stringify({ cid: String(cids[3]) }))
  await expect(client.wait({ id: requestid }, { interval: 5 })).rejects.toThrow(/over the 1500 bytes/)
  await node.gc()
  expect(await node.blocks.has(cids.find((cid) => String(cid) === old.cid))).toBe(true)
  expect(await accounts.list()).toMatchObject([{ bytes: 2000, pins: 3 }])
})

test('a listing filters and pages, also among requests of one millisecond', async () => {
  const { origin, cids } = await content(1, 2)
  const { call, client } = await (await serve(origin)).account('one')
  const pins = Array.from({ length: 12 }, (_, n) => ({
    cid: String(cids[n % 2]),
    name: `Report ${n}`,
    meta: { third: `${n % 3}` },
  }))
  await Promise.all(pins.map((pin) => call('POST', '/pins', JSON.stringify(pin))))
  await expect.poll(() => client.count('pinned'), { timeout: 60_000 }).toBe(12)
  const list = async (query) => (await call('GET', `/pins?${new URLSearchParams(query)}`))[1]
  const first = await list({})
  const rest = await list({ before: first.results.at(-1).created })
  expect([first.count, first.results.length, rest.count]).toEqual([12, 10, 2])
  expect([...first.results, ...rest.results].map(({ pin }) => pin.name).sort()).toEqual(
    pins.map(({ name }) => name).sort(),
  )
  const queries = [
    { name: 'Report 1' },
    { name: 'report 1' },
    { name: 'port 1', match: 'partial' },
    { name: 'REPORT 2', match: 'iexact' },
    { meta: '{"third":"0"}', cid: String(cids[0]) },
    { after: first.results[3].created },
  ]
  expect(await Promise.all(queries.map(async (query) => (await list(query)).count))).toEqual([1, 0, 3, 1, 2, 3])
})

test('bad requests are refused with the cause', async () => {
  const { call } = await (await serve(await createNode())).account('one')
  for (const [request, status, cause] of [
    [['POST', '/pins', 'text'], 400, /JSON object/],
    [['POST', '/pins', '{"cid":"nonsense"}'], 400, /nonsense/],
    [['POST', '/pins', '{"cid":"bafkqaaa","meta":{"a":1}}'], 400, /meta/],
    [['POST', '/pins', ' '.repeat(70_000)], 413, /over 65536/],
    [['GET', '/pins?limit=0'], 400, /limit/],
    [['GET', '/pins?before=soon'], 400, /before/],
    [['GET', '/pins/unknown'], 404, /no request/],
    [['PUT', '/pins'], 405, /PUT/],
  ]) {
    expect(await call(...request)).toMatchObject([status, { error: { details: expect.stringMatching(cause) } }])
  }
})

test('another node takes over a request whose worker has stopped', async () => {
  const { origin, cids } = await content(1000)
  const first = await serve(origin, { ready: (signal) => once(signal, 'abort') })
  const { client } = await first.account('one')
  const request = await client.add(cids[0])
  await expect.poll(() => client.count('pinning'), { timeout: 60_000 }).toBe(1)
  await first.pinning.close()
  await serve(origin, { repository: first.node.repository })
  await client.wait(request, { interval: 20 })
  expect((await collect(client.ls())).map(({ id }) => id)).toEqual([request.id])
})
