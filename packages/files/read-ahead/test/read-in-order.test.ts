import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { identity } from 'multiformats/hashes/identity'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { readInOrder } from '../src/index.ts'

const cid = CID.createV1(0x55, identity.digest(new Uint8Array()))
const leaves = (count, size = 0) =>
  Array.from({ length: count }, (_, item) => ({ cid, size, expand: () => [{ item }] }))

test('items come depth first, in whatever order the blocks arrive, with bounded concurrency', async () => {
  const { tree } = fc.letrec((tie) => ({ tree: fc.oneof({ maxDepth: 4 }, fc.nat(), fc.array(tie('tree'))) }))
  const stepOf = (node) => (Array.isArray(node) ? { cid, expand: () => node.map(stepOf) } : { item: node })
  const delays = fc.array(fc.nat(12), { minLength: 1 })
  await fc.assert(
    fc.asyncProperty(fc.array(tree), delays, fc.integer({ min: 1, max: 8 }), async (trees, ticks, concurrency) => {
      let [calls, running, peak] = [0, 0, 0]
      const get = async () => {
        peak = Math.max(peak, ++running)
        for (let i = ticks[calls++ % ticks.length]; i > 0; i--) await undefined
        running--
        return new Uint8Array(calls % 5 === 0 ? 70_000 : 1)
      }
      const batches = await collect(readInOrder({ get }, trees.map(stepOf), { concurrency }))
      expect(batches.flat()).toEqual(trees.flat(Number.POSITIVE_INFINITY))
      expect(peak).toBeLessThanOrEqual(concurrency)
    }),
  )
})

test('a consumer that stalls stops the reading', async () => {
  const block = new Uint8Array(1 << 20)
  let reads = 0
  const get = async () => {
    reads++
    return block
  }
  const batches = readInOrder({ get }, leaves(1000, block.length))
  await batches.next()
  await new Promise((resolve) => setImmediate(resolve))
  expect(reads).toBeGreaterThan(1)
  expect(reads).toBeLessThan(5)
})

test('an error comes after the items before it', async () => {
  let calls = 0
  const get = async () => (++calls === 3 ? Promise.reject(new Error('third')) : new Uint8Array())
  const seen = []
  await expect(async () => {
    for await (const batch of readInOrder({ get }, leaves(5))) seen.push(...batch)
  }).rejects.toThrow('third')
  expect(seen).toEqual([0, 1])
})

test('an abort ends the wait for a store that never answers, and an early return cancels what is in flight', async () => {
  const signals = []
  const get = (_, { signal }) =>
    signals.push(signal) === 1 ? Promise.resolve(new Uint8Array()) : new Promise(() => {})
  const early = readInOrder({ get }, leaves(3))
  await early.next()
  await early.return()
  expect(signals.map((signal) => signal.aborted)).toEqual([false, true, true])

  const controller = new AbortController()
  const next = readInOrder({ get }, leaves(3), { signal: controller.signal }).next()
  controller.abort(new Error('enough'))
  await expect(next).rejects.toThrow('enough')
})
