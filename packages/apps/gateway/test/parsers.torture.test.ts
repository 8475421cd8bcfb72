import { HashloomError } from '@hashloom/interface'
import { expect, test } from 'vitest'
import { mutations } from '#testing/effort.ts'
import { mutantsOf } from '#testing/mutate.ts'
import { createCore } from '../src/core.ts'
import { headersFor, parseHeaders } from '../src/site/headers.ts'
import { firstMatch, parseRedirects } from '../src/site/redirects.ts'
import { site } from './site.ts'

/** What `node:http` accepts as the value of a header. */
const SENDABLE = /^[\t -~\x80-\xff]*$/
const PATHS = [['posts', '\r\n', '\\'], ['away', '//x'], ['bare'], ['images', 'a.dng']]

function* texts(samples, count) {
  const decoder = new TextDecoder()
  for (const bytes of mutantsOf(
    samples.map((text) => Buffer.from(text)),
    count,
  ))
    yield decoder.decode(bytes)
}

test.each([
  [
    '_redirects',
    [
      '# a\n/posts/:year/:y /archive/:y-:year?a=b#c 302\r\n/bare* /:splat/end',
      '/away/* https://example.org/:splat\n/* /%41 200',
    ],
    (text, names) => [firstMatch(parseRedirects(text), names, '?q')?.location ?? ''],
  ],
  [
    '_headers',
    ['/*\n  X-Frame-Options: DENY\n  Set-Cookie: a\n/:a/*.dng\n  Content-Type: a/b'],
    (text, names) => Object.values(headersFor(parseHeaders(text), names, names)),
  ],
])('a mutated %s gives headers that are safe to send, or a coded error', (_, samples, apply) => {
  const counts = { applied: 0, refused: 0 }
  for (const text of texts(samples, mutations(3000))) {
    try {
      const values = apply(text, PATHS[(counts.applied + counts.refused) % PATHS.length])
      if (!values.every((value) => SENDABLE.test(value))) throw new Error('a header is not safe')
      counts.applied++
    } catch (error) {
      if (!(error instanceof HashloomError)) throw new Error(JSON.stringify(text), { cause: error })
      counts.refused++
    }
  }
  expect(Math.min(counts.applied, counts.refused)).toBeGreaterThan(100)
})

test('no mutated request fails the gateway, gives an unsafe header, or redirects to another host', async () => {
  const { node, cid } = await site({ 'd/f': 'x', _redirects: '/r/* /:splat 302' })
  // A CID with a changed codec names a block that is corrupt. Nothing else may be a 500.
  const faults = []
  const core = createCore(node, { onError: (error) => error.code === 'ERR_CORRUPT' || faults.push(error) })
  const { signal } = new AbortController()
  const onOrigin = `${cid}.ipfs.localhost`
  // A target, then a range, then what is accepted.
  const samples = [
    `/ipfs/${cid}/d/f?format=car&entity-bytes=0:*`,
    '/ipfs/?uri=ipfs://bafkqaaa/d%2F',
    '/ipfs/bafkqaaa?format=raw|bytes=0-1,-4|application/vnd.ipld.raw;q=0.5, */*',
    '/r//d/%5Cf?filename=a',
    '//d?after=%C3%A9',
    '/d/../d/f?download=true&filename=%22|bytes=0-|text/html',
  ]
  const statuses = new Set()
  for (const text of texts(samples, mutations(2000))) {
    const [target, range, accept] = text.split('|')
    const host = target.includes('ipfs') ? '127.0.0.1' : onOrigin
    const header = (name) => ({ range, accept })[name]
    const { status, headers, body } = await core({ method: 'GET', secure: false, host, target, header, signal })
    await body?.rest?.return()
    statuses.add(status)
    const leaves = headers.Location !== undefined && new URL(headers.Location, `http://${host}`).host !== host
    if (faults.length > 0 || leaves || !Object.values(headers).every((value) => SENDABLE.test(value))) {
      expect.fail(JSON.stringify({ text, status, headers, faults: faults.map(String) }))
    }
  }
  expect([...statuses]).toEqual(expect.arrayContaining([200, 206, 301, 302, 400, 404]))
})
