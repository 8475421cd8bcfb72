import { testCompaction } from '@hashloom/conformance'
import type { StoreType } from '@hashloom/interface'
import { type Counter, counter } from '@hashloom/stores'
import { describe, expect, test } from 'vitest'
import { counting, SUBJECTS } from '../../packages/apps/conformance/test/subjects.ts'
import { broken, type Fault, finds } from '../../packages/apps/conformance-core/test/failures.ts'

describe.each(Object.entries(SUBJECTS))('%s', (_, subject) => testCompaction(test, () => subject))

test.each<Fault<StoreType<Counter>>>([
  [
    'drops what still matters',
    /same root/,
    () => ({ compaction: { keyOf: () => '', reduce: (all) => all.slice(-1) } }),
  ],
  [
    'merges, though taking an operation in twice does harm',
    /side by side/,
    () => ({
      compaction: {
        merges: true,
        keyOf: () => '',
        reduce(all) {
          const value = all.reduce((sum, { operation }) => sum + (operation.value as number), 0)
          return [{ ...all.at(-1)!, operation: { op: 'INC', key: null, value } }]
        },
      },
    }),
  ],
])('the compaction suite fails a type that %s', async (_, check, replace) => {
  expect(
    await finds(check, (test) => testCompaction(test, () => ({ ...counting, type: broken(counter, replace) }))),
  ).toBe(true)
})
