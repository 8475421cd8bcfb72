import { memoryBlockstore } from '@hashloom/blockstore'
import { decodeBlock, encodeBlock } from '@hashloom/dag'
import { HashloomError } from '@hashloom/interface'
import { empty, restore } from '@hashloom/search-log'
import fc from 'fast-check'
import type { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { effort } from '#testing/effort.ts'

test('a log with a damaged block gives results or a coded error', async () => {
  const blocks = memoryBlockstore()
  const elements = Array.from({ length: 41 }, (_, n) => ({ from: `user${n % 3}`, body: [n] }))
  const root = await (await empty(blocks, { bucketSize: 2 }).concat(elements)).persist()
  const damage = fc.record({ read: fc.nat(12), at: fc.nat(), byte: fc.nat(255) })
  await fc.assert(
    fc.asyncProperty(damage, async ({ read, at, byte }) => {
      let reads = 0
      async function get(cid: CID) {
        const bytes = await blocks.get(cid)
        return reads++ === read ? bytes.with(at % bytes.length, byte) : bytes
      }
      try {
        const log = await restore({ get, putMany: blocks.putMany }, root)
        await log.iterator({ filter: { from: 'user1' } }).all()
        await (await log.concat(elements)).persist()
      } catch (error) {
        expect(error).toBeInstanceOf(HashloomError)
      }
    }),
    { numRuns: effort(200, 20_000) },
  )
})

test('a few blocks that claim a vast log cost little to read from, and a search of them can be stopped', async () => {
  const blocks = memoryBlockstore()
  async function put(value: unknown) {
    const block = await encodeBlock(value)
    await blocks.putMany([block])
    return block.cid
  }
  const small = await (await empty(blocks, { bucketSize: 1 }).append('x')).persist()
  const read = async <T>(cid: CID) => decodeBlock({ cid, bytes: await blocks.get(cid) }) as T
  const top = await read<{ fingers: CID[] }>(small)
  let [subtree] = await read<[{ count: number }]>(top.fingers[0]!)
  for (let height = 0; height < 12; height++) {
    subtree = Object.assign(
      { link: await put(Array(16).fill(subtree)), words: 0, filters: null },
      { count: subtree.count * 16 },
    )
  }
  const log = await restore(
    blocks,
    await put({ ...top, length: 2 ** 48, fingers: [...Array(12).fill(null), await put([subtree])] }),
  )
  expect(await log.get(2 ** 47)).toBe('x')
  const signal = AbortSignal.timeout(20)
  await expect(log.iterator({ filter: { text: 'absent' }, signal }).all()).rejects.toMatchObject({
    name: 'TimeoutError',
  })
})
