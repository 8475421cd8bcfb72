// A limit is a least time, which a busy machine cannot break.
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { serve } from '#testing/http.ts'
import { block, start } from './nodes.ts'

const RATE = 1 << 20
const blocks = await Promise.all(Array.from({ length: 24 }, (_, n) => block(128 * 1024, n)))
/** Seconds for 3 MiB, less what may pass at once: half a second's allowance, and what was already asked for. */
const LEAST = 1.4

async function seconds(work) {
  const start = performance.now()
  await work
  return (performance.now() - start) / 1000
}
const fetchAll = ({ exchange }, some = blocks) => Promise.all(some.map(({ cid }) => exchange.blocks.get(cid)))

test("the upload limit holds for all peers together, and a database's entry does not wait for the rest", async () => {
  const [server, a, b] = await Promise.all([start({ uploadRate: RATE }), start(), start()])
  const { cid, bytes } = await block(5000, 'entry')
  const small = { cid: CID.createV1(0x71, cid.multihash), bytes }
  await server.local.putMany([...blocks, small])
  for (const { network } of [a, b]) await network.connect(server.address)
  const all = seconds(Promise.all([fetchAll(a, blocks.slice(0, 12)), fetchAll(b, blocks.slice(12))]))
  await a.exchange.blocks.get(blocks[0].cid)
  await a.exchange.blocks.get(small.cid)
  expect(a.network.bitswap.stats().blocksReceived).toBeLessThan(13)
  expect(await all).toBeGreaterThan(2.4)
})

test('the download limit holds for blocks, for any stream, and for gateways', async () => {
  const gateway = await serve((request, response) =>
    response.end(blocks.find(({ cid }) => request.url.includes(cid)).bytes),
  )
  const limited = (options) => start({ downloadRate: RATE, ...options })
  const [server, a, b, c] = await Promise.all([start(), limited(), limited(), limited({ gateways: [gateway] })])
  await server.local.putMany(blocks)
  await server.network.streams.handle('/bulk', async (stream) => {
    for (const { bytes } of blocks) await stream.write(bytes)
    await stream.end()
  })
  for (const { network } of [a, b]) await network.connect(server.address)
  async function read() {
    let size = 0
    for await (const chunk of await b.network.streams.open(server.network.id, '/bulk')) size += chunk.length
    expect(size).toBe(3 << 20)
  }
  for (const taken of await Promise.all([fetchAll(a), read(), fetchAll(c)].map(seconds)))
    expect(taken).toBeGreaterThan(LEAST)
})
