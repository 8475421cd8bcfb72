import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { CID } from 'multiformats/cid'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { ask } from '#testing/ask.ts'
import { createCli } from '#testing/cli.ts'
import { publicPath, withoutPublic } from '#testing/paths.ts'
import { createKubo } from '../peers/kubo.ts'

const HEADERS = [
  'accept-ranges',
  'access-control-allow-origin',
  'cache-control',
  'content-disposition',
  'content-location',
  'content-range',
  'content-type',
  'etag',
  'location',
  'x-content-type-options',
  'x-ipfs-path',
  'x-ipfs-roots',
]

/** What a client relies on. The wording of errors, the look of pages and the inside of a tag are each gateway's own. */
function essence({ status, headers, body, complete }) {
  if (status >= 400) return { status, range: headers['content-range'] }
  if (status >= 300 && status < 400) return { status, location: headers.location }
  const kept = Object.fromEntries(HEADERS.filter((name) => name in headers).map((name) => [name, headers[name]]))
  // The lifetime of a name counts down, and Kubo gives a domain none.
  if (/^\/ipns\/\w+(\/|$)/.test(kept['x-ipfs-path']))
    kept['cache-control'] = kept['cache-control']?.replace(/[1-9]\d*/, 'N')
  else if (kept['x-ipfs-path']?.startsWith('/ipns/')) kept['cache-control'] = undefined
  // Kubo guesses the type of a rewrite's target from its bytes, and the fixtures hold no markup. We go by its name.
  if (/\/(200-index|splat\/|x\/y|any\/route)$/.test(kept['x-ipfs-path'])) kept['content-type'] = undefined
  kept.etag = kept.etag?.replace(/Index-.*_CID/, 'Index_CID').replace(/\.car\.\w+/, '.car')
  if (kept['content-type'] === 'application/vnd.ipfs.ipns-record') kept.etag = typeof kept.etag
  if (kept.etag?.includes('Index_CID')) return { status, ...kept, 'x-content-type-options': undefined }
  if (kept['content-type'] === 'application/x-tar' && body.length > 0) {
    const tar = (flags) => String(execFileSync('tar', [flags, '-'], { input: body }))
    return { status, ...kept, names: tar('-tvf').replace(/ \d{4}-\d\d-\d\d \d\d:\d\d/g, ''), content: tar('-xOf') }
  }
  return { status, ...kept, complete, body: body.toString('latin1') }
}

describe.skipIf(withoutPublic)('beside a live Kubo, on the gateway conformance fixtures', () => {
  const fixture = (name) => publicPath('gateway-conformance', name)
  const { cars } = withoutPublic ? { cars: [] } : JSON.parse(readFileSync(fixture('listing.json'), 'utf8'))
  const rootOf = (name) => cars.find(({ file }) => file.endsWith(name)).roots[0]
  const cidIn = (name, path) =>
    cars.find(({ file }) => file.endsWith(name)).entries.find((entry) => entry.path === path).cid
  const v1 = (cid) => `${CID.parse(cid).toV1()}`
  const records = withoutPublic
    ? []
    : readdirSync(fixture(''), { recursive: true }).filter((name) => name.endsWith('.ipns-record'))
  const keyIn = (file) => /(\w+?)(_v|\.)/.exec(basename(file))[1]
  const stops = []
  let theirs
  let ours

  beforeAll(async () => {
    const paths = ['/ipfs', '/ipns']
    const hosts = {
      localhost: { Paths: paths, UseSubdomains: true },
      'example.test': { Paths: paths, UseSubdomains: true, InlineDNSLink: true },
      'paths.test': { Paths: ['/ipfs'], NoDNSLink: true },
      'trustless.test': { Paths: paths, DeserializedResponses: false },
    }
    const kubo = createKubo({ 'Gateway.NoFetch': true, 'Gateway.PublicGateways': hosts })
    const cli = createCli()
    stops.push(kubo.remove, cli.remove)
    await cli.text('config', '--json', 'Gateway', JSON.stringify({ NoFetch: true, PublicGateways: hosts }))
    kubo.env.IPFS_NS_MAP = `site.my-example.test:/ipfs/${cidIn('/redirects.car', '/examples')}`
    cli.env.IPFS_NS_MAP = kubo.env.IPFS_NS_MAP
    const daemons = await Promise.all([cli.daemon('--offline'), kubo.daemon('--offline')])
    stops.push(...daemons.map((daemon) => daemon.stop))
    ours = daemons[0].gateway
    theirs = daemons[1].gateway
    const upload = (route, file) =>
      Promise.all(
        daemons.map(async ({ api }) => {
          const body = new FormData()
          body.set('file', new Blob([readFileSync(fixture(file))]))
          const response = await fetch(`${api}/api/v0/${route}`, { method: 'POST', body })
          await response.text()
          return response.ok
        }),
      )
    for (const { file } of cars) expect(await upload('dag/import?pin-roots=false', file)).toEqual([true, true])
    for (const file of records) {
      const [a, b] = await upload(`name/put?arg=${keyIn(file)}&allow-offline=true`, file)
      expect(a, file).toBe(b)
    }
  })

  afterAll(async () => {
    for (const stop of stops.reverse()) await stop()
  })

  async function compare(path, headers = {}, { method = 'GET' } = {}) {
    const [a, b] = await Promise.all([ours, theirs].map((origin) => ask(origin, path, { method, headers })))
    expect.soft(essence(a), `${method} ${path} ${JSON.stringify(headers)}`).toEqual(essence(b))
    return a
  }

  const encoded = (path) => path.split('/').map(encodeURIComponent).join('/')

  test.each(cars.filter(({ file }) => !file.includes('missing-block')))(
    '$file, in every format',
    async ({ roots, entries }) => {
      for (const { path, type } of entries.filter((_, i) => i < 12 || i % 333 === 0)) {
        const url = `/ipfs/${roots[0]}${path === '/' ? '' : encoded(path)}`
        const plain = await compare(url)
        await compare(`${url}/`)
        await compare(url, {}, { method: 'HEAD' })
        await compare(`${url}/`, { accept: 'text/html' })
        await compare(`${url}/absent`)
        for (const query of [
          'raw',
          'car',
          'car&dag-scope=entity',
          'car&dag-scope=block',
          'dag-json',
          'dag-cbor',
          'json',
        ]) {
          await compare(`${url}?format=${query}`)
        }
        if (type !== 'not-unixfs' && !entries.some((entry) => entry.type === 'not-unixfs'))
          await compare(`${url}?format=tar`)
        if (plain.headers.etag) await compare(url, { 'if-none-match': `"other", W/${plain.headers.etag}` })
      }
    },
  )

  test('ranges, conditions and file names', async () => {
    const file = `/ipfs/${rootOf('dir-with-files.car')}/multiblock.txt`
    const etag = `"${cidIn('dir-with-files.car', '/multiblock.txt')}"`
    for (const range of [
      '0-0',
      '6-16',
      '250-600',
      '1000-',
      '-7',
      '1000-9999',
      '6-16,0-4',
      '5000-',
      '9-1',
      'x-y',
      '-',
    ]) {
      await compare(file, { range: `bytes=${range}` })
      await compare(`${file}?format=raw`, { range: `bytes=${range}` })
    }
    for (const headers of [
      { range: 'lines=1-2' },
      { range: 'bytes=0-2', 'if-range': etag },
      { range: 'bytes=0-2', 'if-range': '"other"' },
      { 'if-match': '"other"' },
      { 'if-match': etag },
      { 'if-none-match': '*' },
      { 'if-none-match': '"other"' },
      { 'cache-control': 'only-if-cached' },
      { accept: 'application/vnd.ipld.raw' },
      { accept: 'application/vnd.ipld.other' },
      { accept: 'application/json' },
    ]) {
      await compare(file, headers)
    }
    for (const query of [
      'filename=%D1%82%D0%B5%D1%81%D1%82.pdf',
      'filename=a"b%3B%0D%0AX:+y&download=true',
      'format=raw&filename=x',
    ]) {
      await compare(`${file}?${query}`)
    }
    await compare('/ipfs/bafkreiaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa', {
      'cache-control': 'only-if-cached',
    })
    const gap = `/ipfs/${rootOf('missing-block.car')}?filename=x.pdf`
    for (const range of ['997-1000', '2200-2201']) await compare(gap, { range: `bytes=${range}` })
  })

  test('CAR parameters', async () => {
    const file = `/ipfs/${rootOf('mixed-block-files.car')}/subdir/multiblock.txt?format=car&dag-scope=entity`
    for (const range of ['0:*', '512:*', '512:1023', '512:-256', '-5:*', '-999999:-3', '0:0', '255:256', '9:1', 'x']) {
      await compare(`${file}&entity-bytes=${range}`)
    }
    for (const range of ['0:1000', '2200:*']) {
      await compare(`/ipfs/${rootOf('missing-block.car')}?format=car&dag-scope=entity&entity-bytes=${range}`)
    }
    const duplicates = `/ipfs/${rootOf('duplicate-files.car')}`
    for (const parameters of ['', '; dups=y', '; dups=n; order=unk', '; version=2', '; dups=maybe']) {
      await compare(duplicates, { accept: `application/vnd.ipld.car${parameters}` })
    }
    await compare(`${duplicates}?format=car&car-dups=y`)
    await compare(`${duplicates}?format=car&dag-scope=some`)
    await compare(`${duplicates}/absent?format=car`)
    await compare('/ipfs/bafkqaaa?format=car')
  })

  test('paths through dag-cbor and dag-json', async () => {
    for (const name of ['dag-cbor-traversal.car', 'dag-json-traversal.car']) {
      for (const path of ['foo', 'foo/link', 'foo/link/bar', 'foo/object', 'foo/absent']) {
        for (const query of ['', '?format=car', '?format=raw']) await compare(`/ipfs/${rootOf(name)}/${path}${query}`)
      }
    }
  })

  test('hosts, subdomains and malformed paths', async () => {
    const root = rootOf('subdomain_gateway/fixtures.car')
    const { entries } = cars.find(({ file }) => file.startsWith('subdomain'))
    for (const host of ['localhost:8080', 'example.test', 'paths.test', 'trustless.test', 'other.test']) {
      for (const { cid } of entries) await compare(`/ipfs/${cid}/?x=1`, { host })
      for (const path of [
        '/other',
        `/ipfs/${root}?format=raw`,
        '/ipfs/nonsense',
        '/ipns/site.my-example.test/one.html',
      ]) {
        await compare(path, { host })
      }
      // Under an unknown host, `/` is the gateway's own page, which Kubo lacks.
      for (const { path } of entries.filter(({ path }) => path !== '/' || host !== 'other.test'))
        await compare(encoded(path), { host: `${v1(root)}.ipfs.${host}` })
    }
    await compare(`/ipfs/${root}/`, { host: 'example.test', 'x-forwarded-proto': 'https' })
    await compare(`/ipfs/${root}/`, { host: 'other.test', 'x-forwarded-host': 'example.test' })
    await compare('/one.html', { host: 'site-my--example-test.ipns.example.test' })
    await compare('/one.html', { host: 'site.my-example.test.ipns.localhost' })
    for (const key of [
      '12D3KooWLQzUv2FHWGVPXTXSZpdHs7oHbXub2G5WC8Tx4NQhyd2d',
      'QmVujd5Vb7moysJj8itnGufN7MEtPRCNHkKpNuA4onsRa3',
    ]) {
      for (const host of ['example.test', '127.0.0.1']) await compare(`/ipns/${key}/a?b`, { host })
    }
    for (const path of [
      '/ipfs/',
      `/ipfs/ipfs/${root}`,
      `/ipfs/?uri=ipfs://${root}/a`,
      '/ipfs/?uri=http://x',
      '/ipfs/bafkqaaa',
    ]) {
      await compare(path)
    }
    await compare(`/ipfs/${root}`, { 'service-worker': 'script' })
    await compare(`/ipfs/${root}`, {}, { method: 'POST' })
  })

  test.each(records)('the name of %s', async (file) => {
    const { headers } = await compare(`/ipns/${keyIn(file)}`)
    const name = headers.location?.split('/')[2] ?? keyIn(file)
    for (const rest of ['', '/', '/root2/', '?format=raw', '?format=ipns-record', '/x?format=ipns-record']) {
      await compare(`/ipns/${name}${rest}`)
    }
    await compare('/', { host: `${name}.ipns.localhost` })
    await compare(`/ipns/${name}`, { accept: 'application/vnd.ipfs.ipns-record', host: 'trustless.test' })
  })

  test('_redirects, on a subdomain and on a DNSLink host, and nowhere else', async () => {
    const site = (name) => `${v1(cidIn('/redirects.car', `/${name}`))}.ipfs.localhost`
    const paths = [
      'redirect-one',
      '302-redirect-two?a=1',
      '200-index',
      'posts/2022/01/01/hi',
      'splat/a/b',
      'splat/',
      'one.html',
      'x/y',
    ]
    for (const host of [site('examples'), 'site.my-example.test']) {
      for (const path of paths) await compare(`/${path}`, { host })
      for (const path of ['not-found/x', 'gone/x', 'unavail/x']) {
        const [a, b] = await Promise.all([ours, theirs].map((origin) => ask(origin, `/${path}`, { headers: { host } })))
        expect([a.status, a.headers['content-type'], String(a.body)]).toEqual([
          b.status,
          b.headers['content-type'],
          String(b.body),
        ])
      }
    }
    for (const name of ['bad-codes', 'forced', 'good-codes', 'invalid', 'newlines', 'too-large']) {
      for (const path of ['/a301', '/redirect-one', '/not-found', '/found.html'])
        await compare(path, { host: site(name) })
    }
    await compare('/any/route', { host: `${v1(rootOf('redirects-spa.car'))}.ipfs.localhost` })
    await compare(`/ipfs/${cidIn('/redirects.car', '/examples')}/redirect-one`)
  })
})
