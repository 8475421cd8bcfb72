import fc from 'fast-check'
import { expect, test } from 'vitest'
import { headersFor, parseHeaders } from '../src/site/headers.ts'
import { site, summary } from './site.ts'

const REDIRECTS = `\ufeff# Moved\r
/posts/:year/:y   /archive/:y-:year?from=posts#top 302\r
/caf%C3%A9\t/été
/away/*  https://example.org/:splat 308
/gone/*  /lost.html 410
/app/*   /app/ 200
/broken  /absent 200
/bare*  /:splat/end
`

const HEADERS = `# Everywhere
/*
  X-Frame-Options: DENY
  Content-Security-Policy: default-src 'self'
  content-security-policy: frame-ancestors 'none'
  Set-Cookie: a=b
  Strict-Transport-Security: max-age=1
/images/*.dng
  Content-Type: image/x-adobe-dng
  Content-Disposition: attachment
  Cache-Control: no-cache
/:language/index.html
  Content-Language: de
  X-Frame-Options: SAMEORIGIN
`

test('_redirects applies to absent paths on an isolated origin, and nowhere else', async () => {
  const files = { _redirects: REDIRECTS, 'lost.html': 'lost', 'app/index.html': 'app', 'app/real': 'real' }
  const { byOrigin, byPath } = await site(files)
  const outcomes = {
    '/posts/2020/a?fr%6Fm=me&x': [302, '/archive/a-2020?fr%6Fm=me&x#top'],
    '/posts/2020/a%20b/?page=2': [302, '/archive/a%20b-2020?from=posts&page=2#top'],
    '/café': [301, '/%C3%A9t%C3%A9'],
    '/away/a/%3Fb': [308, 'https://example.org/a/%3Fb'],
    '/gone/x': [410, 'lost'],
    '/app/any/route': [200, 'app'],
    '/app/real': [200, 'real'],
    '/bare': [301, '/end'],
    '/away/': [404, expect.stringContaining('"away"')],
    '/broken': [404, expect.stringContaining('"absent"')],
    '/gone/x?format=raw': [404, expect.stringContaining('"gone"')],
  }
  for (const [path, outcome] of Object.entries(outcomes)) expect(await summary(byOrigin(path)), path).toEqual(outcome)
  expect((await byPath('/app/any/route')).status).toBe(404)
})

test('_headers sets the allowed headers by glob, on an isolated origin only', async () => {
  const { byOrigin, byPath } = await site({ _headers: HEADERS, 'images/raw/a.dng': 'x', 'de/index.html': 'x' })
  const headersAt = async (answer) => Object.fromEntries((await answer).headers)
  const image = await headersAt(byOrigin('/images/raw/a.dng'))
  expect(image).toMatchObject({
    'content-type': 'image/x-adobe-dng',
    'content-disposition': 'attachment',
    'cache-control': 'no-cache',
    'content-security-policy': "default-src 'self', frame-ancestors 'none'",
    'x-frame-options': 'DENY',
  })
  expect([image['set-cookie'], image['strict-transport-security']]).toEqual([undefined, undefined])
  expect(await headersAt(byOrigin('/de/'))).toMatchObject({ 'content-language': 'de', 'x-frame-options': 'SAMEORIGIN' })
  expect((await headersAt(byOrigin('/images/raw/a.dng?filename=a.html')))['content-disposition']).toMatch(/^attachment/)
  for (const answer of [byPath('/de/'), byOrigin('/de/index.html?format=raw')]) {
    expect(await headersAt(answer)).not.toHaveProperty('x-frame-options')
  }
})

test.each([
  ['_redirects', '/a /b\n/c', 'line 2'],
  ['_redirects', '/a /b 301!', 'forced'],
  ['_redirects', '/a /b 999', 'status code 999 is not supported'],
  ['_redirects', '/*/a /b', 'asterisk'],
  ['_redirects', '/a javascript:alert(1)', 'must be a path'],
  ['_redirects', '/a https://example.org 200', 'a path of this site'],
  ['_headers', 'X-Frame-Options: DENY', 'after a path'],
  ['_headers', '/*\n  Content-Type: a\0b', 'line 2'],
])('a %s of %j is a 500 that says why', async (name, text, reason) => {
  const { byOrigin } = await site({ [name]: text, f: 'x' })
  expect(await summary(byOrigin(name === '_headers' ? '/f' : '/absent'))).toEqual([
    500,
    expect.stringContaining(reason),
  ])
})

test.each([
  ['_redirects', '/absent', 404],
  ['_headers', '/f', 200],
])('%s may have 64 KiB, and no more', async (name, path, status) => {
  const statusWith = async (size) => (await (await site({ [name]: '#'.repeat(size), f: 'x' })).byOrigin(path)).status
  expect([await statusWith(65_536), await statusWith(65_537)]).toEqual([status, 500])
})

test('a glob matches what the same regular expression matches', () => {
  const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 })
  fc.assert(
    fc.property(text('a', 'b', '*'), text('a', 'b'), text('a', 'b'), (glob, first, second) => {
      const names = [first, second].filter((name) => name !== '')
      const found = headersFor(parseHeaders(`/${glob}\nContent-Language: x`), names, names)
      expect('Content-Language' in found).toBe(new RegExp(`^${glob.replaceAll('*', '.*')}$`).test(names.join('/')))
    }),
    { numRuns: 1000 },
  )
})
