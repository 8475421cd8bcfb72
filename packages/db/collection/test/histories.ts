// Random writes for the model tests, made to a collection and to the model alike.
import type { Collection } from '@hashloom/collection'
import fc from 'fast-check'
import { expect, vi } from 'vitest'
import { type Event, modelRecord } from './model.ts'

export const KEYS = ['p', 'q']

const key = fc.constantFrom(...KEYS)
const small = fc.integer({ min: -3, max: 9 })
const label = fc.constantFrom(...'xyz')
const plain = { noNullPrototype: true }
const record = fc.record(
  { title: small, votes: small, labels: fc.uniqueArray(label), meta: fc.record({ a: small }, plain) },
  { requiredKeys: ['labels', 'meta'], ...plain },
)
const field = fc.constantFrom('title', 'title', 'meta.a', 'meta.b', 'votes')
const write = fc.oneof(
  { weight: 3, arbitrary: fc.record({ key, kind: fc.constant('put'), value: record }) },
  { weight: 1, arbitrary: fc.record({ key, kind: fc.constant('del') }) },
  { weight: 4, arbitrary: fc.record({ key, kind: fc.constant('set'), field, value: small }) },
  { weight: 1, arbitrary: fc.record({ key, kind: fc.constant('unset'), field }) },
  {
    weight: 4,
    arbitrary: fc.record({ key, kind: fc.constantFrom('add', 'remove'), field: fc.constant('labels'), value: label }),
  },
  { weight: 5, arbitrary: fc.record({ key, kind: fc.constant('inc'), field: fc.constant('votes'), value: small }) },
)

export const writes = fc.array(write, { minLength: 1, maxLength: 3 })

/** Makes the writes as one transaction at this wall clock, and gives their events. */
export async function transact(db: Collection, known: Set<Event>, writer: number, time: number, wanted) {
  const events: Event[] = []
  const clock = vi.spyOn(Date, 'now').mockReturnValue(time)
  try {
    await db.transact(async (tx) => {
      events.length = 0
      for (const { key, kind, field, value } of wanted) {
        const past = new Set([...known, ...events])
        const present = modelRecord(past, key) !== undefined
        expect(await tx.has(key)).toBe(present)
        if (kind === 'put') tx.put({ _id: key, ...value })
        else if (kind === 'del') tx.del(key)
        else if (!present) continue
        else if (kind === 'unset') tx.patch(key, { unset: [field] })
        else tx.patch(key, { [kind]: { [field]: field === 'labels' ? [value] : value } })
        events.push({ writer, time, key, kind, field, value, past })
      }
    })
  } finally {
    clock.mockRestore()
  }
  return events
}

/** Checks each record, its conflicts and an index against the model. */
export async function expectModel(db: Collection, known: Iterable<Event>) {
  const expected = KEYS.map((key) => modelRecord(known, key))
  for (const [at, key] of KEYS.entries()) {
    const found = await db.get(key)
    expect(found && { ...found, labels: found.labels.toSorted() }).toEqual(expected[at]?.record)
    const titles = (await db.conflicts(key)).find(({ field }) => field === 'title')?.values ?? []
    expect(titles).toEqual((expected[at]?.titles.length ?? 0) > 1 ? expected[at]!.titles : [])
  }
  expect(await db.count('labels', { eq: 'x' })).toBe(expected.filter((one) => one?.record.labels.includes('x')).length)
}
