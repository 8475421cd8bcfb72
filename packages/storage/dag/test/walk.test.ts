import { memoryBlockstore } from '@hashloom/blockstore'
import { createDag, walk } from '@hashloom/dag'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'

test('a walk is depth first and reads each block once, in whatever order reads finish', async () => {
  const graph = fc.array(fc.array(fc.nat(), { maxLength: 6 }), { minLength: 1, maxLength: 30 })
  await fc.assert(
    fc.asyncProperty(graph, fc.nat(5), fc.scheduler(), async (shape, readAhead, scheduler) => {
      const blocks = memoryBlockstore()
      const children = shape.map((links, id) => (id === 0 ? [] : links.map((link) => link % id)))
      const cids = []
      for (const [id, links] of children.entries())
        cids.push(await createDag(blocks).put([id, links.map((i) => cids[i])]))
      const expected = new Set()
      const visit = (id) => expected.has(id) || (expected.add(id) && children[id].forEach(visit))
      visit(cids.length - 1)

      let reads = 0
      const slow = { get: (cid) => scheduler.schedule(blocks.get(cid), String(reads++)) }
      const walked = await scheduler.waitFor(collect(walk(slow, [cids.at(-1)], { readAhead })))
      expect(walked.map(({ cid }) => String(cid))).toEqual([...expected].map((id) => String(cids[id])))
      expect(reads).toBe(expected.size)
    }),
  )
})

test('a chain of 10,000 doubled links, which would expand to 2^10,000 paths, takes 10,001 reads', async () => {
  const dag = createDag(memoryBlockstore())
  let root = await dag.put(0)
  for (let i = 0; i < 10_000; i++) root = await dag.put([root, root])
  expect((await dag.stat(root)).blocks).toBe(10_001)
  await expect(collect(dag.tree(root, { recursive: true }))).rejects.toMatchObject({ code: 'ERR_LIMIT' })
})

async function wide(count) {
  const blocks = memoryBlockstore()
  const dag = createDag(blocks)
  const leaves = await Promise.all(Array.from({ length: count }, (_, i) => dag.put(i)))
  return { blocks, leaves, root: await dag.put(leaves) }
}

test('a walk reads only a little ahead of its consumer', async () => {
  const { blocks, root } = await wide(500)
  let reads = 0
  let taken = 0
  let lead = 0
  for await (const _ of walk({ get: (cid) => blocks.get(cid, void reads++) }, [root], { readAhead: 8 })) {
    lead = Math.max(lead, reads - ++taken)
  }
  expect(lead).toBe(8)
})

test('a missing block is named in its turn, and reads under way are ended', async () => {
  const { blocks, leaves, root } = await wide(16)
  await blocks.delete(leaves[1])
  let aborted = 0
  const get = (cid, { signal }) =>
    leaves.slice(2).some((leaf) => leaf.equals(cid))
      ? new Promise((_, reject) => signal.addEventListener('abort', () => reject(aborted++)))
      : blocks.get(cid)
  await expect(collect(walk({ get }, [root]))).rejects.toThrow(String(leaves[1]))
  expect(aborted).toBe(14)
})

test('an endless listing lets timers run, so it can be aborted', async () => {
  const dag = createDag(memoryBlockstore())
  let root = await dag.put(0)
  for (let i = 0; i < 64; i++) root = await dag.put([root, root])
  const listing = async () => {
    for await (const _ of dag.tree(root, { recursive: true, signal: AbortSignal.timeout(1) }));
  }
  await expect(listing()).rejects.toMatchObject({ name: 'TimeoutError' })
})

test('a walked block gives all of its links, however many they are', async () => {
  const blocks = memoryBlockstore()
  const { put } = createDag(blocks)
  const leaf = await put('leaf')
  const walked = await collect(walk(blocks, [await put(Array(17_000).fill(leaf))]))
  expect(walked.map(({ links }) => links.filter((link) => link.equals(leaf)).length)).toEqual([17_000, 0])
})
