import { memoryBlockstore } from '@hashloom/blockstore'
import { readCar } from '@hashloom/car'
import { sha256 } from '@hashloom/hashes'
import { HashloomError } from '@hashloom/interface'
import { createNode } from '@hashloom/node'
import { blockCid, DAG_PB, encodeFile } from '@hashloom/unixfs'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { createGateway } from '../src/index.ts'
import { site, summary } from './site.ts'

const bytesOf = async (response) => Buffer.from(await response.arrayBuffer())
const containing = (status, text) => [status, expect.stringContaining(text)]

test('any range of a file is that range, whether it is read whole or streamed', async () => {
  const bytes = Buffer.from(seededBytes(600_000))
  const { byPath } = await site({ f: bytes }, {}, { chunker: 'size-50000', maxFileLinks: 3 })
  await fc.assert(
    fc.asyncProperty(fc.nat(599_999), fc.nat(600_000), async (first, more) => {
      const response = await byPath('/f', { range: `bytes=${first}-${first + more}` })
      const expected = bytes.subarray(first, first + more + 1)
      expect(response.headers.get('content-range')).toBe(`bytes ${first}-${first + expected.length - 1}/600000`)
      expect((await bytesOf(response)).equals(expected)).toBe(true)
    }),
    { numRuns: 40 },
  )
  expect((await bytesOf(await byPath('/f', { range: 'bytes=-999999' }))).equals(bytes)).toBe(true)
})

test('a file without a telling name gets its type from its bytes, for HEAD too', async () => {
  const types = {
    'text/html': ' <!DOCTYPE html><p>',
    'image/svg+xml': '<?xml version="1.0"?>\n<svg xmlns="x"/>',
    'application/json': '{"a": [1]}',
    'image/png': Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'),
    'text/plain; charset=utf-8': `BM {${'é'.repeat(3000)}`,
    'text/plain; charset=windows-1252': Buffer.from('Gr\xf6\xdfe: 5 \x80', 'latin1'),
    'text/plain; charset=utf-16le': Buffer.from('\ufeffGröße', 'utf16le'),
    'application/octet-stream': Uint8Array.of(1, 2, 3),
  }
  const { byPath } = await site({ ...Object.values(types), 'a.CSS': '<p>', 'b.wasm': '' }, {}, { chunker: 'size-7' })
  const typeAt = async (path, method?) => (await byPath(path, {}, method)).headers.get('content-type')
  for (const [i, type] of Object.keys(types).entries()) {
    expect([await typeAt(`/${i}`), await typeAt(`/${i}`, 'HEAD')]).toEqual([type, type])
  }
  expect([await typeAt('/a.CSS'), await typeAt('/b.wasm')]).toEqual(['text/css; charset=utf-8', 'application/wasm'])
})

test('an mtime answers conditions on dates', async () => {
  const { byPath } = await site({ f: { content: 'x', mtime: { secs: 1e9 } } })
  const [at, before] = [1e12, 1e12 - 1000].map((time) => new Date(time).toUTCString())
  expect((await byPath('/f')).headers.get('last-modified')).toBe(at)
  const statuses = [{ 'if-modified-since': at }, { 'if-modified-since': before }, { 'if-unmodified-since': before }]
  expect(await Promise.all(statuses.map(async (headers) => (await byPath('/f', headers)).status))).toEqual([
    304, 200, 412,
  ])
})

test('the pages of a sharded listing name every entry once, as text', async () => {
  const names = ['<b>&"', ...Array.from({ length: 22 }, (_, i) => `#${i}?`)]
  const files = Object.fromEntries(names.map((name) => [name, 'x']))
  const { byPath } = await site(files, { pageSize: 10 }, { maxDirectoryLinks: 3, maxHamtFanout: 8 })
  const links = []
  for (let query = ''; query !== undefined; ) {
    const page = await (await byPath(`/${query}`)).text()
    expect(page).not.toContain('<b>')
    links.push([...page.matchAll(/class="file" href="\.\/(.*?)"/g)].map(([, href]) => decodeURIComponent(href)))
    query = /href="(\?after=.*?)" rel="next"/.exec(page)?.[1]
  }
  expect(links.map((page) => page.length)).toEqual([10, 10, 3])
  expect(links.flat().sort()).toEqual(names.sort())
})

test('a page of a listing says which it is, and leads back, whatever bytes its names have', async () => {
  const files = Object.fromEntries(Array.from({ length: 23 }, (_, i) => [`${i}+\udce9`, 'x']))
  const { byPath } = await site(files, { pageSize: 10 }, { maxDirectoryLinks: 3, maxHamtFanout: 8 })
  let page = await (await byPath('/')).text()
  const seen = []
  for (const rel of ['next', 'next', 'prev', 'prev', 'last']) {
    page = await (await byPath(`/${new RegExp(`href="([^"]*)" rel="${rel}"`).exec(page)[1]}`)).text()
    seen.push([/Page (\d) of 3, 23 entries in all/.exec(page)?.[1], page.match(/class="file"/g).length].join())
  }
  expect(seen).toEqual(['2,10', '3,3', '2,10', '1,10', '3,3'])
})

test('a listing fetches no block to count its entries', async () => {
  const files = Object.fromEntries(Array.from({ length: 400 }, (_, i) => [i, 'x']))
  const { node, cid } = await site(files, {}, { maxDirectoryLinks: 3, maxHamtFanout: 8 })
  const here = memoryBlockstore()
  async function get(block) {
    const bytes = await node.blocks.get(block)
    await here.put(block, bytes)
    return bytes
  }
  const gateway = createGateway({ blocks: { get }, repository: { blocks: here } }, { pageSize: 10 })
  const response = await gateway(new Request(`http://127.0.0.1/ipfs/${cid}/`))
  expect(await response.text()).toMatch(/Page 1, at least \d+ entries in all/)
  expect(response.headers.get('cache-control')).toBe('no-cache')
})

test('the root says what the gateway serves', async () => {
  const { at } = await site({ f: '' }, { basePath: '/content' })
  const get = at('http://127.0.0.1')
  expect(await summary(get('/content/'))).toEqual(containing(200, '/content/ipfs/<cid>'))
  expect(await summary(get('/content', { accept: 'text/html' }))).toEqual(containing(200, '<h1>IPFS gateway'))
  expect(await summary(get('/content/x', { accept: 'text/html' }))).toEqual(containing(404, 'Check the address'))
})

test('a range of a CAR may reach past the file, and an empty file has the range 0:*', async () => {
  const { byPath } = await site({ f: 'xy', empty: '' })
  for (const path of ['/f?entity-bytes=1:9', '/f?entity-bytes=-9:-2', '/empty?entity-bytes=0:*', '/?entity-bytes=9:*'])
    expect((await byPath(`${path}&format=car`)).status).toBe(200)
})

test('a host serves other content only if DNS says that it has no DNSLink', async () => {
  const failing = (code) => () => Promise.reject(Object.assign(new Error(code), { code }))
  const links =
    (...paths) =>
    async (name) =>
      name === '_dnslink.site.example' ? paths.map((path) => ({ text: `dnslink=${path}` })) : []
  async function answer(dns, options?) {
    const node = await createNode({ names: { dns } })
    onTestFinished(() => node.close())
    const { status, headers } = await createGateway(node, options)(new Request('http://site.example/ipfs/bafkqaaa'))
    return [status, headers.get('retry-after')]
  }
  expect(await answer(links())).toEqual([200, null])
  expect(await answer(failing('ENOTFOUND'))).toEqual([200, null])
  expect(await answer(failing('ESERVFAIL'))).toEqual([502, '60'])
  expect(await answer(() => Promise.reject(new HashloomError('ERR_TIMEOUT', 'late')))).toEqual([504, '60'])
  expect(await answer(links('/ipns/gone.example'))).toEqual([500, null])
  expect(await answer(links('/ipns/a.example', '/ipns/b.example'))).toEqual([502, '60'])
  expect(await answer(failing('ESERVFAIL'), { hosts: { 'site.example': {} } })).toEqual([200, null])
})

test('a name cannot inject a header', async () => {
  const name = 'a"\r\nSet-Cookie: é '
  const { byPath } = await site({ [name]: 'x' })
  const encoded = encodeURIComponent(name)
  for (const query of ['?download=true', `?filename=${encoded}`, '?format=car']) {
    const { headers, status } = await byPath(`/${encoded}${query}`)
    expect([status, headers.get('set-cookie')]).toEqual([200, null])
    expect(headers.get('content-disposition')).toMatch(/^\w+; filename="[\w%:.-]+"; filename\*=UTF-8''[\w%:.-]+$/)
  }
})

test('malformed requests get a 4xx that names the cause, and no cache header', async () => {
  const { byPath, at, cid } = await site({ f: 'x' })
  const anywhere = at('http://127.0.0.1')
  const cases = [
    [anywhere('/ipfs/nonsense'), 400, 'invalid path "/ipfs/nonsense": invalid CID "nonsense"'],
    [at('http://localhost')(`/ipfs/f01551340${'00'.repeat(64)}`), 400, 'CID incompatible with DNS label length limit'],
    [anywhere('/ipns/not a name'), 400, 'neither an IPNS key nor a domain'],
    [anywhere(`/ipfs/${`${cid}`.slice(0, -4)}`), 400, 'cut short'],
    [anywhere('/ipfs/QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQ'), 400, 'cut short'],
    [anywhere('/elsewhere'), 404, '/ipfs/<cid>'],
    [byPath('/%f'), 400, 'not percent-encoded'],
    [byPath('/..%2f..%2f..%2fx'), 400, 'above its root'],
    [byPath(`/${'n'.repeat(4097)}`), 400, 'over 4096 bytes'],
    [byPath('/n'.repeat(1025)), 400, 'over 1024 names'],
    [byPath('/absent'), 404, `no link named "absent" under ${cid}`],
    [byPath('/f', { range: 'bytes=a' }), 400, 'bytes=a'],
    [byPath('/f', { range: 'bytes=1-' }), 416, 'outside the 1 bytes'],
    [byPath('/f?format=ipns-record'), 400, '/ipns/<key>'],
    [byPath('/f?format=car&entity-bytes=9'), 400, 'entity-bytes'],
    [byPath('/f?format=car&entity-bytes=1:*'), 400, 'outside the 1 bytes'],
    [byPath('/f?format=car&entity-bytes=0:-2'), 400, 'outside the 1 bytes'],
    [byPath('/f', { 'x-forwarded-host': 'a/b' }), 400, 'invalid host'],
    [byPath('/f', {}, 'PUT'), 405, 'PUT'],
  ]
  for (const [answer, status, text] of cases) {
    expect((await answer).headers.get('cache-control')).toBeNull()
    expect(await summary(answer)).toEqual(containing(status, text))
  }
  expect(await (await byPath('/<i>', { accept: 'text/html' })).text()).toContain('&#60;i&#62;')
})

test('a missing block is a status if it comes first, and fails the body if it comes later', async () => {
  const { node, byPath, cid } = await site({ f: seededBytes(3_000_000) }, {}, { chunker: 'size-500000', pin: false })
  const { Links } = (await node.dag.get(`${cid}/f`)).value
  await node.blocks.delete(Links[4].Hash)
  for (const query of ['', '?format=car', '?format=tar']) {
    const response = await byPath(`/f${query}`)
    expect(response.status).toBe(200)
    await expect(response.arrayBuffer()).rejects.toThrow(`${Links[4].Hash}`)
  }
  expect(await summary(byPath('/f', { range: 'bytes=2000000-' }))).toEqual(containing(404, `${Links[4].Hash}`))
})

test('each request reads through a session that it closes, unless it may not fetch', async () => {
  const { node, cid } = await site({ f: seededBytes(3_000_000) })
  let open = 0
  const session = () => {
    open++
    return { get: node.blocks.get, close: () => open-- }
  }
  const nothing = { get: () => Promise.reject(Object.assign(new Error('not here'), { code: 'ERR_NOT_FOUND' })) }
  const source = { blocks: { ...nothing, session }, repository: { blocks: nothing }, network: {} }
  const get = (path, init?, options?) =>
    createGateway(source, options)(new Request(`http://127.0.0.1/ipfs/${path}`, init))

  await (await get(`${cid}/f`)).arrayBuffer()
  await (await get(`${cid}/f`)).body.cancel()
  const controller = new AbortController()
  await get(`${cid}/f`, { signal: controller.signal })
  expect(open).toBe(1)
  controller.abort()
  expect((await get(`${cid}/absent`)).status).toBe(404)
  expect((await get('bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku')).status).toBe(504)
  expect(open).toBe(0)
  expect((await get(`${cid}/f`, {}, { noFetch: true })).status).toBe(404)
  expect((await get(`${cid}/f`, { headers: { 'cache-control': 'only-if-cached' } })).status).toBe(412)
})

test('the CAR of a range of a petabyte of shared subtrees has each block once', async () => {
  const { node, at } = await site({ f: '' })
  let part = { cid: undefined, size: 0, tsize: 0 }
  for (let i = 0; i < 50; i++) {
    const bytes = encodeFile(i === 0 ? { data: Uint8Array.of(1, 2) } : { children: [part, part] })
    part = { cid: await blockCid(bytes, DAG_PB, { cidVersion: 1, hasher: sha256 }), size: 2 * 2 ** i, tsize: 0 }
    await node.blocks.put(part.cid, bytes)
  }
  for (const query of ['', '&entity-bytes=3:-4']) {
    const response = await at('http://127.0.0.1')(`/ipfs/${part.cid}?format=car${query}`)
    expect(await collect((await readCar(await bytesOf(response))).blocks)).toHaveLength(50)
  }
})

test('a block is converted only if the gateway allows it', async () => {
  const { node, at } = await site({ f: '' }, { codecConversion: true })
  const path = `/ipfs/${await node.dag.put({ a: [1, '<'] })}?format=dag-json`
  expect(await summary(at('http://127.0.0.1')(path))).toEqual([200, '{"a":[1,"<"]}'])
  expect((await createGateway(node)(new Request(`http://127.0.0.1${path}`))).status).toBe(406)
})

test('a DNSLink host serves its own site alone, for as long as its record says', async () => {
  const { node, cid } = await site({ 'www/index.html': 'home', 'www/_redirects': '/old /', secret: 'x' })
  const names = { resolve: async () => ({ path: `/ipfs/${cid}/www`, ttl: 60_500 }) }
  const get = (path, options?) =>
    createGateway({ blocks: node.blocks, names }, options)(new Request(`https://a.example${path}`))
  const response = await get('/')
  expect([await response.text(), response.headers.get('cache-control')]).toEqual(['home', 'public, max-age=60'])
  expect(await summary(get('/old'))).toEqual([301, '/'])
  expect([(await get(`/ipfs/${cid}/secret`)).status, (await get('/..%2fsecret')).status]).toEqual([404, 400])
  expect(await summary(get(`/ipfs/${cid}/secret`, { dnsLink: false }))).toEqual([200, 'x'])
})

test('options set headers, the root redirect and wildcard hosts, and bad ones are refused', async () => {
  const headers = { 'access-control-allow-origin': 'https://a.example', 'Access-Control-Allow-Headers': ['X-Mine'] }
  const { node, cid, at } = await site(
    { f: 'x' },
    { headers, rootRedirect: '/home', hosts: { '*.gw.example': { subdomains: true } } },
  )
  const preflight = await at('http://localhost')(`/ipfs/${cid}`, {}, 'OPTIONS')
  expect([preflight.status, preflight.headers.get('access-control-allow-origin')]).toEqual([200, 'https://a.example'])
  expect(preflight.headers.get('access-control-allow-headers')).toMatch(/Range.*X-Mine/)
  expect(await summary(at('http://127.0.0.1')('/'))).toEqual([302, '/home'])
  expect(await summary(at('https://eu.gw.example')(`/ipfs/${cid}/f`))).toEqual([
    301,
    `https://${cid}.ipfs.eu.gw.example/f`,
  ])
  for (const bad of [
    { headers: { a: 'b\nc' } },
    { hosts: { 'http://a': {} } },
    { hosts: { '10.0.0.1': { subdomains: true } } },
    { pageSize: 0 },
  ]) {
    expect(() => createGateway(node, bad)).toThrow(expect.objectContaining({ code: 'ERR_INVALID' }))
  }
})

test('a small file is served again from memory, but only to a like request, and while its blocks are stored', async () => {
  const { node, cid } = await site({ 'a.txt': 'hello' })
  let reads = 0
  const get = (cid) => ++reads && node.blocks.get(cid)
  const gateway = createGateway({ blocks: { get, has: node.blocks.has } })
  const ask = (init, query = '') => gateway(new Request(`http://127.0.0.1/ipfs/${cid}/a.txt${query}`, init))
  const whole = async (response) => [response.status, [...response.headers], await response.text()]
  const first = await whole(await ask())
  expect(await whole(await ask())).toEqual(first)
  expect([first[0], first[2], reads]).toEqual([200, 'hello', 2])

  const etag = new Headers(first[1]).get('etag')
  expect((await ask({ headers: { 'if-none-match': etag } })).status).toBe(304)
  expect(await (await ask({ headers: { range: 'bytes=1-2' } })).text()).toBe('el')
  const raw = 'application/vnd.ipld.raw'
  expect((await ask({ headers: { accept: raw } })).headers.get('content-type')).toBe(raw)
  expect((await ask({}, '?download=true')).headers.get('content-disposition')).toContain('attachment')
  expect(await (await ask({ method: 'HEAD' })).text()).toBe('')
  for (const gone of [cid, (await node.stat(`${cid}/a.txt`)).cid]) {
    const bytes = await node.blocks.get(gone)
    await node.blocks.delete(gone)
    expect((await ask()).status).toBe(404)
    await node.blocks.put(gone, bytes)
    expect(await whole(await ask())).toEqual(first)
  }
})

test('a host that serves no path has no page at its root', async () => {
  const { at } = await site({ f: '' }, { hosts: { 'none.example': { paths: [], dnsLink: false } } })
  expect([(await at('http://none.example')('/')).status, (await at('http://127.0.0.1')('/')).status]).toEqual([
    404, 200,
  ])
})

test('the redirect to an origin has its link in the body too, and a listing is an index', async () => {
  const { at, cid, byPath } = await site({ f: '' })
  const response = await at('http://localhost')(`/ipfs/${cid}/?a&b`)
  expect(await response.text()).toBe(`<a href="http://${cid}.ipfs.localhost/?a&#38;b">Moved Permanently</a>\n`)
  expect(await (await byPath('/')).text()).toContain(`<title>Index of /ipfs/${cid}</title>`)
})
