import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { base58btc } from 'multiformats/bases/base58'
import { expect, onTestFinished, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { gatewayUrl, isLocalHost } from '../src/http/addresses.ts'
import { combineRouting, delegatedRouting, routedGateways } from '../src/index.ts'
import { httpParts } from '../src/network.ts'
import { exchangeOver, makeBlocks } from './sources.ts'

const blocks = await makeBlocks(5)
const root = blocks[0]!
const PEER = '12D3KooWBL6okUwoqZc5mkHisxQHgLHkVeEuKuDaXLMwArG5F24z'

async function serve(listener: RequestListener) {
  const requests: string[] = []
  const server = createServer((request, response) => {
    requests.push(request.url!)
    listener(request, response)
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  const { port } = server.address() as AddressInfo
  return { url: `http://127.0.0.1:${port}`, address: `/ip4/127.0.0.1/tcp/${port}/http`, requests }
}

const gateway = () =>
  serve((request, response) => {
    const block = blocks.find(({ cid }) => request.url === `/ipfs/${cid}?format=raw`)
    response.writeHead(block && request.headers.accept === 'application/vnd.ipld.raw' ? 200 : 404).end(block?.bytes)
  })

test.each(['application/json', 'application/x-ndjson'])(
  'a router that answers in %s leads to a gateway',
  async (type) => {
    const provider = await gateway()
    const records = [
      { Schema: 'other' },
      null,
      { ID: 'a', Addrs: ['/ip4/127.0.0.1/tcp/1'] },
      { ID: 'b', Addrs: [provider.address] },
    ]
    const router = await serve((_request, response) => {
      const body = type.includes('nd')
        ? records.map((each) => JSON.stringify(each)).join('\n')
        : JSON.stringify({ Providers: records })
      response.writeHead(200, { 'content-type': type }).write(body.slice(0, 30))
      response.end(body.slice(30))
    })
    const session = exchangeOver(httpParts({ routers: [`${router.url}/routing/v1/`] }).brokers).exchange.session(
      root.cid,
    )
    for (const { cid, bytes } of blocks) expect(await session.get(cid)).toEqual(bytes)
    expect(router.requests).toEqual([
      `/routing/v1/providers/${root.cid}?filter-addrs=https,http,unknown&filter-protocols=transport-ipfs-gateway-http,unknown`,
    ])
  },
)

test('gateways that lie, flood, fail or break off are passed over, and named if no other is left', async () => {
  const bad = await Promise.all([
    serve((_request, response) => response.end('something else')),
    serve((_request, response) => {
      const pour = () => response.write(Buffer.alloc(1 << 20), (error) => error || pour())
      pour()
    }),
    serve((_request, response) => response.writeHead(502).end()),
    serve((_request, response) =>
      response.writeHead(200, { 'content-length': 100 }).write('x', () => response.destroy()),
    ),
  ])
  const urls = bad.map(({ url }) => url)
  await expect(
    exchangeOver(httpParts({ gateways: urls }).brokers, { retryDelay: 1, retries: 1 }).exchange.blocks.get(root.cid),
  ).rejects.toThrow(/do not match the hash.*over 2097152 bytes.*status 502/)
  const { exchange } = exchangeOver(httpParts({ gateways: [...urls, (await gateway()).url] }).brokers)
  expect(await exchange.blocks.get(root.cid)).toEqual(root.bytes)
})

test('a provider record cannot point at this machine unless that is allowed', async () => {
  const provider = await gateway()
  const routing = {
    async *findProviders() {
      yield { id: 'a', addresses: [provider.address, provider.address.replace(/http$/, 'https')] }
    },
  }
  const { signal } = new AbortController()
  expect(await collect(routedGateways(routing).find(root.cid, { signal }))).toEqual([])
  expect(await collect(routedGateways(routing, { allowLocal: true }).find(root.cid, { signal }))).toHaveLength(1)
})

test.each([
  ['/dns4/gateway.example/tcp/443/https', 'https://gateway.example', false],
  ['/dns/gateway.example/tls/http', 'https://gateway.example', false],
  ['/ip4/192.0.2.1/tcp/8443/tls/sni/gateway.example/http', 'https://gateway.example:8443', false],
  ['/ip6/2001:db8::1/tcp/80/http', 'http://[2001:db8::1]', false],
  ['/ip6/::1/tcp/80/http', 'http://[::1]', true],
  ['/ip6/::ffff:127.0.0.1/tcp/443/https', 'https://[::ffff:7f00:1]', true],
  ['/dns4/0x7f.1/tcp/443/https', 'https://127.0.0.1', true],
  ['/dns4/a.localhost./tcp/443/https', 'https://a.localhost.', true],
  ['/ip4/172.31.0.1/tcp/443/https', 'https://172.31.0.1', true],
])('%s is %s', (address, origin, local) => {
  const url = gatewayUrl(address)!
  expect([url.origin, isLocalHost(url.hostname)]).toEqual([origin, local])
})

test('records and peers go through a router, and one router that is down does not matter', async () => {
  const stored = new Map<string, Buffer>()
  const router = await serve(async (request, response) => {
    if (request.method === 'PUT') stored.set(request.url!, Buffer.concat(await request.toArray()))
    if (request.url!.includes('/peers/'))
      return void response.end(JSON.stringify({ Peers: [{ ID: PEER, Addrs: ['/a'] }] }))
    const record = stored.get(request.url!)
    response.writeHead(200, { 'content-type': record ? 'application/vnd.ipfs.ipns-record' : 'text/plain' }).end(record)
  })
  const broken = await serve((_request, response) => response.writeHead(500).end())
  const routing = combineRouting([delegatedRouting(broken.url), delegatedRouting(router.url)])!
  const key = Buffer.concat([Buffer.from('/ipns/'), base58btc.baseDecode(PEER)])
  expect(routing.provide).toBeUndefined()
  expect(await collect(routing.getRecords!(key))).toEqual([])
  await routing.putRecord!(key, Uint8Array.of(1, 2))
  expect(await collect(routing.getRecords!(key))).toEqual([Uint8Array.of(1, 2)])
  expect([...stored.keys()]).toEqual([expect.stringMatching(/^\/routing\/v1\/ipns\/k51\w+$/)])
  expect(await routing.findPeer!(PEER)).toEqual({ id: PEER, addresses: ['/a'] })
  await expect(collect(delegatedRouting(broken.url).findProviders!(root.cid))).rejects.toThrow(/status 500/)
})

const TROUBLE: Record<string, RequestListener> = {
  ...Object.fromEntries(
    [429, 502, 503, 504].map((status): [string, RequestListener] => [
      `status ${status}`,
      (_, response) => response.writeHead(status).end(),
    ]),
  ),
  'a reset': (request) => request.socket.destroy(),
  'a reset in the body': (_, response) =>
    response.writeHead(200, { 'content-length': 100 }).write('{', () => response.destroy()),
}

/** Answers with each listener once, and then keeps to the last. */
const scripted = (...listeners: RequestListener[]) =>
  serve((...exchange) => (listeners.length > 1 ? listeners.shift()! : listeners[0]!)(...exchange))

test.each(Object.entries(TROUBLE))('a gateway and a router are asked again after %s', async (_, trouble) => {
  const provider = await scripted(trouble, trouble, (_, response) => response.end(root.bytes))
  const router = await scripted(trouble, (_, response) =>
    response.end(JSON.stringify({ Providers: [{ ID: 'a', Addrs: [provider.address] }] })),
  )
  const { brokers } = httpParts({ routers: [delegatedRouting(router.url, { retryDelay: 1 })], allowLocal: true })
  expect(await exchangeOver(brokers, { retryDelay: 1 }).exchange.blocks.get(root.cid)).toEqual(root.bytes)
  expect([provider.requests.length, router.requests.length]).toEqual([3, 2])
})

test('a gateway that stays busy is given up on, and one that fails otherwise is asked once', async () => {
  const [busy, broken] = [await scripted(TROUBLE['status 503']!), await scripted((_, out) => out.writeHead(500).end())]
  const { exchange } = exchangeOver(httpParts({ gateways: [busy.url, broken.url] }).brokers, {
    retries: 2,
    retryDelay: 1,
  })
  await expect(exchange.blocks.get(root.cid)).rejects.toThrow(/no source has it.*status 503.*status 500/)
  expect([busy.requests.length, broken.requests.length]).toEqual([3, 1])
})

test('a gateway that asks for a wait gets no request meanwhile, and holds up nothing that another has', async () => {
  const busy = await scripted((_, response) => response.writeHead(429, { 'retry-after': 100 }).end())
  const { exchange } = exchangeOver(httpParts({ gateways: [busy.url, (await gateway()).url] }).brokers, {
    timeout: Infinity,
  })
  for (const { cid, bytes } of blocks) expect(await exchange.blocks.get(cid)).toEqual(bytes)
  const absent = (await makeBlocks(6))[5]!.cid
  await expect(exchange.blocks.get(absent, { signal: AbortSignal.timeout(500) })).rejects.toMatchObject({
    name: 'TimeoutError',
  })
  expect(busy.requests).toHaveLength(1)
})
