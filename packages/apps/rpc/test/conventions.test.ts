import { once } from 'node:events'
import { command, readBytes } from '@hashloom/commands/internal'
import { HashloomError } from '@hashloom/interface'
import { callRpc, parseHttpAddress } from '@hashloom/rpc/internal'
import { describe, expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { FORM, form, part, serve } from './server.ts'

const HELLO = 'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o'

const commands = {
  'test echo': command({
    summary: '',
    args: { words: { help: '', variadic: true, stdin: true } },
    options: {
      count: { type: 'integer', alias: 'n', help: '' },
      tag: { type: 'strings', help: '' },
      loud: { type: 'boolean', help: '' },
      copy: { type: 'boolean', default: true, help: '', refused: 'it is always copied' },
    },
    run: ({ args, options: { count, tag, loud } }) => ({ ...args, count, tag, loud }),
    text: ({ words }) => `${words.join(' ')}\n`,
  }),
  'test fail': command({
    summary: '',
    options: { code: { type: 'string', default: 'ERR_NOT_FOUND', help: '' }, after: { type: 'string', help: '' } },
    async *run({ options }) {
      if (options.after) yield options.after === 'bytes' ? Buffer.from('half') : { half: true }
      throw new HashloomError(options.code, 'no é\r\nSet-Cookie: a')
    },
  }),
  'test size': command({
    summary: '',
    files: { name: 'data', help: '' },
    run: async ({ file }) => (await readBytes(file(), 1000, 'the data')).length,
  }),
  'test wait': command({
    summary: '',
    async *run({ describe, signal }) {
      describe({})
      await once(signal, 'abort')
      yield* []
    },
  }),
  'test secret': command({ summary: '', cliOnly: true, run: () => 'secret' }),
}

describe('a request', () => {
  test('takes repeated arguments and typed options under any name', async () => {
    const { post } = await serve({ commands })
    const { values, headers } = await post('test/echo?arg=a+b&arg=%C3%A9=&n=0644&tag=x&tag=y&loud')
    expect(values).toEqual([{ words: ['a b', 'é='], count: 0o644, tag: ['x', 'y'], loud: true }])
    expect(headers['content-type']).toBe('application/json')
    expect(headers['x-chunked-output']).toBeUndefined()
  })

  test('takes arguments from the path and from the body', async () => {
    const { post } = await serve({ commands })
    const { text } = await post('test/echo/a?arg=b&encoding=text', form(part('stdin', 'c\r\n\nd')))
    expect(text).toBe('a b c d\n')
  })

  test.each([
    ['test/echo', 400, 'argument "words" is required'],
    ['test/wait?arg=a', 400, 'expected 0 argument(s), got 1'],
    ['test/echo?arg=a&nope=1', 400, 'unknown option "nope"'],
    ['test/echo?arg=a&__proto__=1', 400, 'unknown option "__proto__"'],
    ['test/echo?arg=a&copy=false', 400, 'option "copy" is not supported: it is always copied'],
    ['test/echo?arg=a&n=1&count=2', 400, 'multiple values for option "count"'],
    ['test/echo?arg=a&n=1.5', 400, 'option "count" takes a whole number'],
    ['test/echo?arg=%FF', 400, 'argument "words" must be UTF-8'],
    ['test/echo?arg=%F', 400, 'not percent-encoded'],
    ['test/echo?arg=a&encoding=xml', 400, 'invalid encoding: xml'],
    ['test/echo?arg=a&timeout=soon', 400, 'takes a duration'],
    ['test/size', 400, "file argument 'data' is required"],
    ['test/fail', 500, 'no é'],
    ['test/fail?code=ERR_INVALID', 400, 'no é'],
    ['test/fail?code=ERR_DENIED', 403, 'no é'],
    ['test/secret', 404, 'not served by RPC'],
    ['test/secret/', 404, 'not served by RPC'],
    ['test%20secret', 404, 'no route'],
    ['test', 404, 'no route'],
    ['constructor', 404, 'no route'],
    ['/api/hashloom/v1/test/echo?arg=a', 404, 'no route'],
    ['/elsewhere', 404, 'not found'],
    ['update', 501, '/api/v0/update is not implemented'],
  ])('to %s gets %i', async (path, status, message) => {
    const answer = await (await serve({ commands })).post(path)
    expect(answer.status).toBe(status)
    expect(answer.values).toMatchObject([{ Type: 'error', Message: expect.stringContaining(message) }])
  })

  test('is POST', async () => {
    const { status, headers } = await (await serve()).post('version', { method: 'GET' })
    expect([status, headers.allow]).toEqual([405, 'OPTIONS, POST'])
  })

  test('that is refused early gets its answer although the body goes on', async () => {
    const { post } = await serve({ commands })
    const { status, text } = await post('test/size', form(part('a', 'x'.repeat(20_000_000))))
    expect([status, text]).toEqual([413, expect.stringContaining('over the limit of 1000 bytes')])
  })

  test('with a truncated body is refused, and adds no pin', async () => {
    const { post, node } = await serve()
    const { status, text } = await post('add', { headers: FORM, body: part('a', 'hello world\n') })
    expect([status, text]).toEqual([400, expect.stringContaining('ends before its closing boundary')])
    expect(await collect(node.pins.ls())).toEqual([])
  })
})

describe('an error after the first byte', () => {
  test('is in the trailer, where it cannot start another header', async () => {
    const { status, text, headers, trailers } = await (await serve({ commands })).post('test/fail?after=bytes')
    expect([status, text, headers['x-stream-output'], headers.trailer]).toEqual([200, 'half', '1', 'X-Stream-Error'])
    expect(trailers).toEqual({ 'x-stream-error': Buffer.from('no é  Set-Cookie: a').toString('latin1') })
  })

  test('is also the last line of a stream of values', async () => {
    const { values, trailers } = await (await serve({ commands })).post('test/fail?after=value')
    expect(values).toMatchObject([{ half: true }, { Type: 'error', ErrorCode: 'ERR_NOT_FOUND' }])
    expect(trailers).toHaveProperty('x-stream-error')
  })

  test.each(['bytes', 'value'])('fails a fetch of %s, which cannot read trailers', async (after) => {
    const { url } = await serve({ commands })
    await expect(fetch(`${url}/test/fail?after=${after}`, { method: 'POST' }).then((r) => r.text())).rejects.toThrow()
  })

  test.each(['bytes', 'value'])('is thrown by our client after %s', async (after) => {
    const target = { address: parseHttpAddress((await serve({ commands })).url) }
    await expect(collect(callRpc(target, { route: '/api/v0/test/fail', options: { after } }))).rejects.toThrow('no é')
  })

  test('may be a timeout, or the end of the server', async () => {
    const { post, open, handler } = await serve({ commands })
    expect((await post('test/wait?timeout=10ms')).trailers['x-stream-error']).toContain('context deadline exceeded')
    const [response] = await once(open('test/wait').end(), 'response')
    await handler.close()
    await response.toArray()
    expect(response.trailers['x-stream-error']).toBe('the server is shutting down')
    expect((await post('test/wait')).status).toBe(503)
  })
})

describe('our client', () => {
  test('never lets a file that failed pass for a whole one', async () => {
    const { url, node, handler } = await serve()
    async function* content() {
      yield Buffer.from('hello')
      throw new Error('the disk failed')
    }
    const call = callRpc(
      { address: parseHttpAddress(url) },
      { route: '/api/v0/add', files: [{ path: 'a', content: content() }] },
    )
    await expect(collect(call)).rejects.toThrow('the disk failed')
    await handler.close()
    expect(await collect(node.pins.ls())).toEqual([])
  })
})

describe("in a user's server", () => {
  test('it takes its own paths and passes the others on', async () => {
    const wrap = (handler) => (request, response) => handler(request, response, () => response.end('theirs'))
    const { post } = await serve({ basePath: '/ipfs/', wrap })
    expect((await post('/ipfs/api/v0/add', form(part('a', 'hello world\n')))).values).toMatchObject([{ Hash: HELLO }])
    for (const path of ['/api/v0/version', '/ipfs/other']) expect((await post(path)).text).toBe('theirs')
  })

  test('it says so if the body has been read already', async () => {
    const wrap = (handler) => (request, response) => request.toArray().then(() => handler(request, response))
    const { text } = await (await serve({ wrap })).post('add', form(part('a')))
    expect(text).toContain('mount RPC before any body parser')
  })

  test('shutdown does only what the user says', async () => {
    let asked = 0
    expect((await (await serve()).post('shutdown')).status).toBe(400)
    expect((await (await serve({ onShutdown: () => asked++ })).post('shutdown')).status).toBe(200)
    expect(asked).toBe(1)
  })
})
