import { once } from 'node:events'
import busboy from 'busboy'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { collect, collectBytes } from '#testing/streams.ts'
import { boundaryOf, decodeEntries } from '../src/multipart/decode.ts'
import { encodeEntries } from '../src/multipart/encode.ts'
import { form, part } from './server.ts'

async function* pieces(body, sizes = [Number.POSITIVE_INFINITY]) {
  const bytes = typeof body === 'string' ? Buffer.from(body, 'latin1') : body
  for (let at = 0, index = 0; at < bytes.length; index++) {
    const end = at + sizes[index % sizes.length]
    const piece = Buffer.from(bytes.subarray(at, end))
    yield piece
    // As a connection reuses its buffer.
    piece.fill(0)
    at = end
  }
}

async function decode(body, { sizes, boundary = 'B' } = {}) {
  const entries = []
  for await (const { content, ...entry } of decodeEntries(pieces(body, sizes), boundary)) {
    entries.push({ ...entry, content: content && Buffer.from(await collectBytes(content)).toString('latin1') })
  }
  return entries
}

const name = fc.string({ unit: 'binary', minLength: 1 }).filter((text) => !/[/\0]|^\.\.?$/.test(text))
const nearBoundary = fc
  .array(fc.constantFrom('\r', '\n', '\r\n', '-', '--', '\r\n--', '\r\n--Bx', '\r\n--B-x', 'x', '\xff'))
  .map((texts) => texts.join(''))
const entry = fc
  .tuple(
    fc.record({
      path: fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('/')),
      mode: fc.option(fc.integer({ min: 1, max: 0o7777 }), { nil: undefined }),
      mtime: fc.option(fc.record({ secs: fc.integer(), nsecs: fc.integer({ min: 1, max: 999_999_999 }) }), {
        nil: undefined,
      }),
    }),
    fc.oneof(fc.record({ content: nearBoundary }), fc.record({ target: name }), fc.constant({})),
  )
  .map(([common, kind]) => ({ ...common, ...kind }))

const encode = (entries) =>
  collectBytes(
    encodeEntries(
      entries.map((each) => ({
        ...each,
        content: each.content === undefined ? undefined : [Buffer.from(each.content, 'latin1')],
      })),
      'B',
    ),
  )

test('any entries survive any split of the body', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(entry),
      fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 }),
      async (all, sizes) => {
        expect(await decode(await encode(all), { sizes })).toEqual(all)
      },
    ),
  ))

/** The files of a form, as busboy reads them. */
async function libraryReads(body, boundary) {
  const parser = busboy({
    headers: { 'content-type': `multipart/form-data; boundary=${boundary}` },
    preservePath: true,
  })
  const files = []
  parser.on('file', (_, stream, { filename }) =>
    files.push(
      stream.toArray().then((chunks) => [decodeURIComponent(filename), Buffer.concat(chunks).toString('latin1')]),
    ),
  )
  await once(parser.end(body), 'close')
  return Promise.all(files)
}

test('random forms are read as busboy reads them, whether they were written here or by FormData', () => {
  // The standard forbids the whole boundary inside a part, and parsers differ on what they make of it.
  const content = nearBoundary.map((text) => text.replaceAll('B', 'b'))
  const files = fc.array(fc.record({ path: name, content }), { minLength: 1 })
  return fc.assert(
    fc.asyncProperty(files, fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 }), async (all, sizes) => {
      const data = new FormData()
      for (const { path, content } of all)
        data.append('file', new Blob([Buffer.from(content, 'latin1')]), encodeURIComponent(path))
      const platform = new Response(data)
      for (const [body, boundary] of [
        [await encode(all), 'B'],
        [Buffer.from(await platform.arrayBuffer()), boundaryOf(platform.headers.get('content-type'))],
      ]) {
        const theirs = await libraryReads(body, boundary)
        expect(theirs).toEqual(all.map(({ path, content }) => [path, content]))
        expect((await decode(body, { sizes, boundary })).map(({ path, content }) => [path, content])).toEqual(theirs)
      }
    }),
  )
})

test("reads what the platform's own FormData writes", async () => {
  const body = new FormData()
  body.append('file', new Blob(['one']), 'é 100%.txt')
  body.append('data', 'two')
  const request = new Request('http://localhost', { method: 'POST', body })
  const boundary = boundaryOf(request.headers.get('content-type'))
  expect(await decode(Buffer.from(await request.arrayBuffer()), { boundary })).toEqual([
    { path: 'é 100%.txt', content: 'one' },
    { path: '', content: 'two' },
  ])
})

test.each([
  ['a preamble and padding', `hello\r\n${part('a', 'x').replace('--B', '--B \t')}--B--`, { content: 'x' }],
  ['bare line feeds', form(part('a', 'x')).body.replaceAll('\r\n', '\n'), { content: 'x' }],
  ['an empty part that shares its newline', `${part('a').slice(0, -2)}--B--`, { content: '' }],
  ['a folded header', form(part('a', 'x').replace('; filename', ';\r\n filename')).body, { content: 'x' }],
  [
    'a line feed in another header',
    form(part('a', 'x').replace('\r\n', '\r\nAbspath: /b\nc\r\n')).body,
    { content: 'x' },
  ],
  ['a name that is not UTF-8', form(part('a%FF')).body, { path: 'a\udcff' }],
  ['a plus for a space', form(part('/./a+b%2B')).body, { path: 'a b+' }],
  ["Go's mode bits", form(part('a', '', { name: 'file?mode=020004000755' })).body, { mode: 0o1755 }],
  ['an extended name', form(part('x').replace('filename="x"', "filename*=UTF-8''%C3%A9+")).body, { path: 'é+' }],
])('accepts %s', async (_, body, expected) => {
  for (const sizes of [undefined, [1]])
    expect(await decode(body, { sizes })).toMatchObject([{ path: 'a', ...expected }])
})

test.each([
  ['no boundary', 'plain text', /has no boundary/],
  ['no headers', '--B\r\n\r\nx\r\n--B--', /no Content-Disposition/],
  ['a line that is no header', '--B\r\nnonsense\r\n\r\n\r\n--B--', /"nonsense" is not a header/],
  ['an endless header', `--B\r\nA: ${'x'.repeat(300_000)}`, /header is over/],
  ['endless headers', `--B\r\n${'A: b\r\n'.repeat(100_000)}`, /headers of a part are over/],
  ['an open quote', form(part('a').replace('"a"', '"a')).body, /cannot read the header/],
  ['a parent in the name', form(part('a%2F..%2Fb')).body, /holds "\.\."/],
  ['a bad mode', form(part('a', '', { name: 'file?mode=9' })).body, /not a valid mode/],
  ['too many nanoseconds', form(part('a', '', { name: 'file?mtime=1&mtime-nsecs=1000000000' })).body, /mtime-nsecs/],
  ['base64', form(part('a').replace('\r\n', '\r\nContent-Transfer-Encoding: base64\r\n')).body, /transfer encoding/],
])('refuses %s', (_, body, message) =>
  expect(decode(body, { sizes: [4096] })).rejects.toMatchObject({
    code: 'ERR_INVALID',
    message: expect.stringMatching(message),
  }),
)

test('a body that is cut anywhere is refused', async () => {
  const { body } = form(part('a', 'one'), part('d', '', { type: 'application/x-directory' }), part('b', 'two'))
  for (let length = 0; length < body.trimEnd().length; length++) {
    await expect(decode(body.slice(0, length))).rejects.toThrow('malformed multipart')
  }
})

test('a file that was passed over cannot be read as empty', async () => {
  const [first] = await collect(decodeEntries(pieces(form(part('a', 'one'), part('b')).body), 'B'))
  await expect(collectBytes(first.content)).rejects.toMatchObject({ code: 'ERR_CLOSED' })
})
