import { once } from 'node:events'
import { connect } from 'node:net'
import { sha256 } from '@hashloom/hashes'
import { blockCid, DAG_PB, encodeFile } from '@hashloom/unixfs'
import { base36 } from 'multiformats/bases/base36'
import { expect, onTestFinished, test, vi } from 'vitest'
import { ask } from '#testing/ask.ts'
import { serve } from '#testing/http.ts'
import { seededBytes } from '#testing/random.ts'
import { createGatewayListener } from '../src/node.ts'
import { site } from './site.ts'

async function listening(listener) {
  const url = await serve(listener)
  return { url, port: Number(new URL(url).port) }
}

/** A gateway with a file of 64 GiB, that counts its open sessions and the bytes that it reads. */
async function endless(options) {
  const { node } = await site({ f: '' })
  let part = { cid: undefined, size: 0, tsize: 0 }
  for (let i = 0; i < 4; i++) {
    const bytes = encodeFile(i === 0 ? { data: seededBytes(2 ** 18) } : { children: Array(64).fill(part) })
    part = { cid: await blockCid(bytes, DAG_PB, { cidVersion: 1, hasher: sha256 }), size: 2 ** 18 * 64 ** i, tsize: 0 }
    await node.blocks.put(part.cid, bytes)
  }
  const counts = { opened: 0, closed: 0, bytes: 0 }
  async function get(cid) {
    const bytes = await node.blocks.get(cid)
    counts.bytes += bytes.length
    return bytes
  }
  const session = () => {
    counts.opened++
    let open = 1
    return {
      get,
      close() {
        counts.closed += open
        open = 0
      },
    }
  }
  const { port } = await listening(createGatewayListener({ blocks: { get, session } }, options))
  const socket = connect(port, '127.0.0.1').on('error', () => {})
  onTestFinished(() => socket.destroy())
  return { counts, socket, request: `GET /ipfs/${part.cid} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n` }
}

test('a client that stalls holds a few megabytes, whatever it has pipelined, and is then dropped', async () => {
  const { counts, socket, request } = await endless({ stallTimeout: 200 })
  socket.pause().write(request.repeat(20))
  await vi.waitFor(() => expect(counts.closed).toBe(1), { timeout: 20_000 })
  expect(counts.opened).toBe(1)
  expect(counts.bytes).toBeLessThan(32 * 2 ** 20)
})

test('a client that goes away frees what it held', async () => {
  const { counts, socket, request } = await endless({})
  socket.write(request)
  await once(socket, 'data')
  socket.destroy()
  await vi.waitFor(() => expect(counts.closed).toBe(1), { timeout: 20_000 })
})

test('a client that goes away cancels the fetch that it waits for', async () => {
  const signals = []
  const get = (_, { signal }) =>
    new Promise((_resolve, reject) => {
      signals.push(signal)
      signal.addEventListener('abort', () => reject(signal.reason))
    })
  const { port } = await listening(createGatewayListener({ blocks: { get } }))
  const socket = connect(port, '127.0.0.1')
  socket.write('GET /ipfs/QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn HTTP/1.1\r\nHost: a\r\n\r\n')
  await vi.waitFor(() => expect(signals).toHaveLength(1), { timeout: 20_000 })
  socket.destroy()
  await vi.waitFor(() => expect(signals[0].aborted).toBe(true), { timeout: 20_000 })
})

test('a body that fails midway never looks complete, and the failure is reported', async () => {
  const { node, cid } = await site({ f: seededBytes(3_000_000) }, {}, { chunker: 'size-500000', pin: false })
  const missing = (await node.dag.get(`${cid}/f`)).value.Links[4].Hash
  await node.blocks.delete(missing)
  const errors = []
  const { url } = await listening(createGatewayListener(node, { onError: (error) => errors.push(error.message) }))
  for (const query of ['', '?format=car', '?format=tar']) {
    expect(await ask(url, `/ipfs/${cid}/f${query}`)).toMatchObject({ status: 200, complete: false })
  }
  expect(errors).toEqual(Array(3).fill(expect.stringContaining(`${missing}`)))
})

test('for HTTP/1.0, where a close ends a body, a failure resets the connection', async () => {
  const { node, cid } = await site({ f: seededBytes(200_000) }, {}, { chunker: 'size-100000' })
  const last = (await node.dag.get(`${cid}/f`)).value.Links[1].Hash
  const failing = new AbortController()
  const get = (wanted) =>
    wanted.equals(last)
      ? once(failing.signal, 'abort').then(() => Promise.reject(new Error('lost')))
      : node.blocks.get(wanted)
  const socket = connect((await listening(createGatewayListener({ blocks: { get } }))).port, '127.0.0.1')
  // Node reports a reset only if it has read all that came before.
  socket.on('data', () => socket.bytesRead > 100_000 && failing.abort())
  socket.write(`GET /ipfs/${cid}/f?format=tar HTTP/1.0\r\n\r\n`)
  await expect(once(socket, 'end')).rejects.toMatchObject({ code: 'ECONNRESET' })
})

test('it mounts under a path of another server, and passes on what is not its own', async () => {
  const { node, cid } = await site({ 'é/f': 'content' })
  const gateway = createGatewayListener(node, { basePath: '/content' })
  const { url } = await listening((request, response) => gateway(request, response, () => response.end('mine')))
  const get = (path, method?) => ask(url, path, { method, headers: { host: 'localhost' } })
  expect(String((await get(`/content/ipfs/${cid}/%C3%A9/f`)).body)).toBe('content')
  expect((await get(`/content/ipfs/${cid}/%C3%A9?a`)).headers.location).toBe(`/content/ipfs/${cid}/%C3%A9/?a`)
  for (const path of ['/', '/api/x', `/ipfs/${cid}`, '/content/other']) {
    expect(String((await get(path, 'POST')).body)).toBe('mine')
  }
  expect(String((await get('/content/')).body)).toBe('mine')
})

test('a version 0 CID is served as a subdomain, and other spellings lead to the one origin', async () => {
  const { node, cid } = await site({ _redirects: '/old /new' }, {}, { cidVersion: 0 })
  const { url } = await listening(createGatewayListener(node))
  const target = async (label) =>
    (await ask(url, '/old', { headers: { host: `${label}.ipfs.localhost` } })).headers.location
  expect(await target(cid)).toBe('/new')
  expect(await target(cid.toV1().toString(base36))).toBe(`http://${cid.toV1()}.ipfs.localhost/old`)
})

test('a request with an origin gets each item of a CORS list on a line', async () => {
  const { node, cid } = await site({ f: 'x' })
  const socket = connect((await listening(createGatewayListener(node))).port, '127.0.0.1')
  socket.write(`GET /ipfs/${cid}/f HTTP/1.0\r\nOrigin: https://a.example\r\n\r\n`)
  const methods = (await socket.toArray()).join('').match(/(?<=^Access-Control-Allow-Methods: ).*/gm)
  expect(methods).toEqual(['GET', 'HEAD', 'OPTIONS'])
})
