import { memoryDatastore } from '@hashloom/blockstore'
import { openDiskRepository } from '@hashloom/store-disk'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { block, journalPath, text } from './fixtures.ts'
import { open } from './open.ts'

// Around the length from which keys are stored under a hash.
const key = fc
  .tuple(
    fc.constantFrom(0, 0, 1021, 1023, 3000),
    fc.string({ unit: fc.constantFrom('a', 'b', '\0', 'é', '😀'), maxLength: 3 }),
  )
  .map(([length, end]) => 'a'.repeat(length) + end)
const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 })
const range = fc.record(
  { gt: key, gte: key, lt: key, lte: key, prefix: key, limit: fc.nat(6), reverse: fc.boolean() },
  { requiredKeys: [] },
)
const step = fc.record({
  changes: fc.array(fc.record({ key, value: optional(fc.uint8Array({ maxLength: 3 })) }), {
    maxLength: 30,
    size: 'max',
  }),
  fold: fc.boolean(),
  ranges: fc.array(range, { minLength: 8 }),
  keys: fc.array(key),
})

test('reads equal those of the memory store, wherever the data lies', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 3 }), async (steps) => {
      const directory = temporaryDirectory()
      const reader = await openDiskRepository(directory)
      const model = memoryDatastore()
      const snapshots = []
      for (const { changes, fold, ranges, keys } of steps) {
        // Closing folds the journal into the tables, but a small one only with durability 'disk'.
        const writer = await openDiskRepository(directory, { durability: fold ? 'disk' : 'process' })
        await writer.commit({ changes })
        await writer.close()
        await model.commit({ changes })
        snapshots.push([await reader.datastore.snapshot(), await model.snapshot()])
        for (const [ours, theirs] of [[reader.datastore, model], snapshots[0], snapshots.at(-2) ?? snapshots[0]]) {
          for (const key of keys) expect(await ours.get(key)).toEqual(await theirs.get(key))
          for (const range of [{}, { reverse: true }, ...ranges]) {
            expect(await collect(ours.range(range))).toEqual(await collect(theirs.range(range)))
          }
        }
      }
      await reader.close()
    }),
    { numRuns: 15 },
  )
})

test('a long journal is folded, and a listing under way is not disturbed', async () => {
  const directory = temporaryDirectory()
  const repository = await open(directory)
  const blocks = Array.from({ length: 1500 }, (_, index) => block(index, 8))
  await repository.blocks.putMany(blocks)
  const before = journalPath(directory)
  const listed = []
  for await (const cid of repository.blocks.cids()) {
    if (listed.push(String(cid)) !== 10) continue
    for (const round of ['a', 'b']) {
      const changes = Array.from({ length: 33_000 }, (_, index) => ({ key: `${round}${index}`, value: text(index) }))
      await repository.commit({ changes })
    }
  }
  expect(journalPath(directory)).not.toBe(before)
  expect(listed.sort()).toEqual(blocks.map(({ cid }) => String(cid)).sort())
  expect(await collect(repository.datastore.range())).toHaveLength(66_000)
})
