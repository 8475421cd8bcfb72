import { memoryBlockstore, memoryDatastore, memoryRepository } from '@hashloom/blockstore'
import { testBlockstore, testDatastore, testRepository, testSharedRepository } from '@hashloom/conformance-core'
import type { Blockstore, Datastore, Lease, Repository } from '@hashloom/interface'
import { createRepository } from '@hashloom/repository'
import { describe, expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { broken, type Fault, failures, finds } from './failures.ts'

describe('the memory repository', () => testRepository(test, memoryRepository))

test.each<Fault<Blockstore>>([
  [
    'throws uncoded errors',
    /ERR_NOT_FOUND/,
    (s) => ({ get: (c, o) => s.get(c, o).catch(() => Promise.reject(new Error('no'))) }),
  ],
  [
    'tells CID versions apart',
    /one multihash/,
    (s) => ({ get: async (c, o) => (c.code === 0x55 ? s.get(c, o) : new Uint8Array()) }),
  ],
  ['never deletes', /delete removes/, () => ({ delete: async () => {} })],
  ['drops the end of a batch', /putMany takes/, (s) => ({ putMany: (b, o) => s.putMany(b.slice(0, 100), o) })],
  [
    'stores the buffer behind a view',
    /views/,
    (s) => ({
      putMany: (b, o) =>
        s.putMany(
          b.map(({ cid, bytes }) => ({ cid, bytes: new Uint8Array(bytes.buffer) })),
          o,
        ),
    }),
  ],
  ['ignores the signal', /aborted/, (s) => ({ has: (c) => s.has(c) })],
])('the block store suite fails a store that %s', async (_, check, replace) => {
  expect(await finds(check, (test) => testBlockstore(test, () => broken(memoryBlockstore(), replace)))).toBe(true)
})

test.each<Fault<Datastore>>([
  ['ignores conditions', /conditions hold/, (s) => ({ commit: ({ changes }, o) => s.commit({ changes }, o) })],
  [
    'checks conditions before it writes',
    /lose no update/,
    (s) => ({
      commit: async ({ conditions, changes }, o) =>
        (await s.commit({ conditions, changes: [] }, o)) && s.commit({ changes }),
    }),
  ],
  ['has live snapshots', /snapshot/, (s) => ({ snapshot: async () => ({ ...s, release() {} }) })],
  ['cuts long keys', /well-formed string is a key/, (s) => ({ get: (key, o) => s.get(key.slice(0, 1978), o) })],
  [
    'sorts by UTF-16',
    /UTF-8/,
    (s) => ({
      async *range(range, o) {
        yield* (await collect(s.range(range, o))).sort((a, b) => (a.key < b.key === !range?.reverse ? -1 : 1))
      },
    }),
  ],
  [
    'reads a range from the live data',
    /one moment/,
    (s) => ({
      async *range(range, o) {
        for await (const { key } of s.range(range, o)) yield* s.range({ gte: key, lte: key })
      },
    }),
  ],
])('the datastore suite fails a store that %s', async (_, check, replace) => {
  expect(await finds(check, (test) => testDatastore(test, () => broken(memoryDatastore(), replace)))).toBe(true)
})

const leases = (replace: (lease: Lease, sound: Repository) => Partial<Lease>) => (sound: Repository) => ({
  lease: async () => broken(await sound.lease(), (lease) => replace(lease, sound)),
})

test.each<Fault<Repository>>([
  ['holds nothing that is adopted', /a lease holds/, leases(() => ({ adopt: async () => [] }))],
  ['never releases', /until it is released/, leases(() => ({ release: async () => {} }))],
  [
    'skips a block that is there without holding it',
    /reused/,
    leases((lease, { blocks }) => ({
      async putMany(batch) {
        for (const block of batch) if (!(await blocks.has(block.cid))) await lease.putMany([block])
      },
    })),
  ],
  [
    'looks at leases only when it sweeps',
    /when the collection started/,
    (sound) => ({
      startCollection: async () => ({
        async *sweep(isLive, options) {
          yield* (await sound.startCollection()).sweep(isLive, options)
        },
        end: async () => {},
      }),
    }),
  ],
])('the repository suite fails a repository that %s', async (_, check, replace) => {
  expect(await finds(check, (test) => testRepository(test, () => broken(memoryRepository(), replace)))).toBe(true)
})

test('the shared suite fails handles that do not see the leases of others, and passes their other checks', async () => {
  const failed = await failures((test) =>
    testSharedRepository(test, () => {
      const parts = { blocks: memoryBlockstore(), datastore: memoryDatastore() }
      return () => createRepository(parts)
    }),
  )
  expect(failed).toMatch(/a lease holds/)
  expect(failed).not.toMatch(/opened again|two handles|reads another/)
})
