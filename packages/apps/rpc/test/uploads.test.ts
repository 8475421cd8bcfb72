import { once } from 'node:events'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collectBytes } from '#testing/streams.ts'
import { FORM, part, serve } from './server.ts'

const content = seededBytes(6 << 20)
const same = (a, b) => Buffer.compare(a, b) === 0

/** In pieces of 32 KiB, as Kubo's client sends a file. Resolves to the whole body. */
async function upload({ open }, route, bytes) {
  const body = Buffer.concat([Buffer.from(part('f').slice(0, -2)), bytes, Buffer.from('\r\n--B--\r\n')])
  const request = open(route, { headers: FORM })
  for (let at = 0; at < body.length; at += 32_768) request.write(body.subarray(at, at + 32_768))
  const [response] = await once(request.end(), 'response')
  await response.toArray()
  expect([response.statusCode, response.trailers]).toEqual([200, {}])
  return body
}

test.each(['add', 'dag/import', 'files/write?arg=/f&create=true'])(
  '%s keeps no view of a reused buffer',
  async (route) => {
    const [server, other] = [await serve(), await createNode()]
    onTestFinished(() => other.close())
    const { cid } = await other.add(content)
    await upload(server, route, route === 'dag/import' ? await collectBytes(other.dag.export(cid)) : content)
    expect(same(await collectBytes(server.node.cat(cid)), content)).toBe(true)
  },
)

test('a server that listens to the body too keeps its pieces', async () => {
  const seen = []
  const wrap = (handler) => (request, response) => {
    request.pause().on('data', (chunk) => seen.push(chunk))
    request.on('newListener', (name) => name === 'data' && process.nextTick(() => request.resume()))
    handler(request, response)
  }
  const body = await upload(await serve({ wrap }), 'add', content)
  expect(same(Buffer.concat(seen), body)).toBe(true)
})
