import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { open } from './open.ts'

const byte = (value) => Uint8Array.of(value)
const rows = (count, value) => Array.from({ length: count }, (_, n) => ({ key: `row/${n}`, value }))

test('reads go on during a large commit, and see all of it or none', async () => {
  const { datastore } = await open(temporaryDirectory())
  let done = false
  const committing = datastore.commit({ changes: rows(50_000, byte(1)) }).finally(() => (done = true))
  const seen = []
  for (; !done; await setImmediate()) {
    const moment = await datastore.snapshot()
    seen.push(`${await moment.get('row/0')} ${await moment.get('row/49999')}`)
    moment.release()
  }
  await committing
  expect(seen.filter((each) => each === 'undefined undefined').length).toBeGreaterThan(10)
  expect(seen.filter((each) => each !== 'undefined undefined' && each !== '1 1')).toEqual([])
})

test('what another process writes meanwhile stays, and a later call comes after', async () => {
  const directory = temporaryDirectory()
  const [ours, theirs] = [await open(directory), await open(directory)]
  await ours.datastore.commit({ changes: [{ key: 'gone', value: undefined }] })
  const large = ours.datastore.commit({ changes: [...rows(20_000, byte(1)), { key: 'gone', value: undefined }] })
  const later = ours.datastore.commit({ changes: [{ key: 'row/1', value: byte(3) }] })
  await setImmediate()
  await theirs.datastore.commit({ changes: ['row/0', 'gone', 'theirs'].map((key) => ({ key, value: byte(2) })) })
  await Promise.all([large, later])

  for (const { datastore } of [ours, theirs, await open(directory)]) {
    const values = await Promise.all(['row/0', 'row/1', 'gone', 'theirs'].map((key) => datastore.get(key)))
    expect(values.map((value) => value?.[0])).toEqual([1, 3, undefined, 2])
    expect(await collect(datastore.range({ prefix: 'row/' }))).toHaveLength(20_000)
  }
})
