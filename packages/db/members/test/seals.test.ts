import { cidToHash } from '@hashloom/entry'
import { counter, events } from '@hashloom/stores'
import { expect, test, vi } from 'vitest'
import { indexProblems } from '../../../../tools/testing/databases.ts'
import { collect } from '../../../../tools/testing/streams.ts'
import { forge, twinOf } from './hostile.ts'
import { replica, sealers, settle, stateOf, tell } from './sealing.ts'
import { cardOf } from './team.ts'

const code = (name: string) => ({ code: name })
const valuesOf = async (db, key) => (await collect(db.history(key))).map(({ value }) => value)
const sealOf = async ({ db }) => (await db.entry((await db.heads())[0])).operation

test('every replica drops what a seal covers, a keeper too, and history that is gone says so', async () => {
  const { ann, bob, kim } = await sealers({ bob: 'writer', kim: 'keeper' })
  const [first] = await ann.db.putMany([
    ['a', 1],
    ['a', 2],
    ['b', 1],
  ])
  await ann.db.del('b')
  await tell(ann, bob, kim)
  await expect(bob.db.compact()).rejects.toMatchObject(code('ERR_DENIED'))
  await expect(ann.db.compact({ kep: 5 })).rejects.toThrow('no option "kep"')
  const { root, cid } = await ann.db.compact()
  await tell(ann, kim)
  await tell(kim, bob)
  for (const each of [ann, bob, kim]) {
    await vi.waitFor(
      async () => expect(await each.db.compaction()).toMatchObject({ snapshots: [cid], dropped: 4, reason: undefined }),
      20_000,
    )
    await expect(each.db.entry(first)).rejects.toMatchObject(code('ERR_COMPACTED'))
    expect(await each.db.log.block(first)).toBeUndefined()
    expect(each.errors).toEqual([])
  }
  await expect(bob.db.at([first]).get('a')).rejects.toMatchObject(code('ERR_COMPACTED'))
  expect([await stateOf(bob), (await bob.db.snapshot()).root, await indexProblems(bob.peer)]).toEqual([
    { a: 2 },
    root,
    [],
  ])
  const heads = await ann.db.heads()
  expect([(await ann.db.compact()).cid, await ann.db.heads()]).toEqual([cid, heads])
})

test('keep leaves the newest entries, with their history, also for a joiner', async () => {
  const { ann } = await sealers()
  const hashes = await ann.db.putMany([1, 2, 3, 4, 5].map((n) => ['a', n]))
  await ann.db.compact({ keep: 2 })
  const bob = await replica('bob', ann)
  await ann.db.members.add(await cardOf(bob.identity), { role: 'writer' })
  await tell(ann, bob)
  for (const { db } of [ann, bob]) {
    expect([await db.at([hashes[3]]).get('a'), await db.at([hashes[4]]).get('a')]).toEqual([4, 5])
    await expect(db.entry(hashes[1])).rejects.toMatchObject(code('ERR_COMPACTED'))
  }
})

test('what a seal counted counts for good, on a replica with all history too', async () => {
  const { ann, bob, cat, dan } = await sealers({ bob: 'owner', cat: 'writer', dan: { role: 'reader', history: 'all' } })
  await ann.db.put('a', 'old')
  await tell(ann, cat)
  await cat.db.put('a', 'sealed')
  await tell(cat, ann, dan)
  await cat.db.put('b', 'void')
  await bob.db.members.remove(cat.identity.id)
  await tell(bob, dan)
  expect(await dan.db.get('a')).toBe('old')
  await ann.db.compact()
  await tell(ann, dan, bob)
  await tell(cat, bob, dan)
  await tell(bob, ann)
  for (const each of [ann, bob, dan]) expect(await stateOf(each)).toEqual({ a: 'sealed' })
  expect(await valuesOf(dan.db, 'a')).toEqual(['sealed', 'old'])
  await dan.db.rebuild()
  expect([await stateOf(dan), dan.errors]).toEqual([{ a: 'sealed' }, []])
})

test('an author who was away keeps the void writes that a seal drops, until an erasure', async () => {
  const { ann, cat } = await sealers({ cat: 'writer' })
  await cat.db.put('kept', 1)
  await tell(cat, ann)
  await ann.db.members.setRole(cat.identity.id, 'reader')
  await cat.db.put('void', 2)
  await tell(cat, ann)
  await ann.db.compact()
  await tell(ann, cat)
  expect([await stateOf(cat), cat.errors]).toMatchObject([{ kept: 1 }, [{ code: 'ERR_VOID' }]])
  await cat.db.rebuild()
  expect(await cat.db.members.voided()).toMatchObject([{ operation: { key: 'void', value: 2 }, keys: ['void'] }])
  await ann.db.erase('void')
  await tell(ann, cat)
  expect(await cat.db.members.voided()).toEqual([])
})

test('a copy of a dropped entry under another hash does not count again', async () => {
  const { ann, dan } = await sealers({ dan: { role: 'reader', history: 'all' } }, { type: counter })
  const entry = await ann.db.log.get(await ann.db.inc(5))
  const twin = await twinOf(entry.bytes, 'ann')
  await tell(ann, dan)
  await ann.db.compact()
  await tell(ann, dan)
  for (const { db } of [ann, dan]) {
    expect((await db.log.ingest([twin])).applied).toBe(1)
    expect(await db.value()).toBe(5)
  }
})

test('a replica with the history reports a false seal and keeps its entries, until a true one replaces it', async () => {
  const { ann, bob, cat } = await sealers({ bob: 'owner', cat: 'writer' }, { public: true, history: 'all' })
  await ann.db.put('a', 'older')
  const stale = await ann.db.snapshot()
  await ann.db.put('a', 'newer')
  await tell(ann, bob, cat)
  await ann.db.compact()
  const { value } = await sealOf(ann)
  for (const [victim, lie, fault] of [
    [cat, { rows: [] }, 'its row for'],
    [bob, { snapshot: cidToHash(stale.cid) }, 'not the state'],
  ]) {
    await forge(ann.identity, victim.db, { op: 'SEAL', key: null, value: { ...value, ...lie } })
    await settle(victim)
    expect(victim.errors.map(({ message }) => message)).toEqual([expect.stringContaining(fault)])
    expect((await victim.db.compaction()).reason).toContain('is false')
    expect(await valuesOf(victim.db, 'a')).toEqual(['newer', 'older'])
  }
  expect((await forge(cat.identity, bob.db, { op: 'SEAL', key: null, value })).refusal).toContain('only an owner')

  await bob.db.compact()
  await tell(bob, cat)
  expect([await stateOf(bob), await stateOf(cat), (await bob.db.compaction()).dropped]).toEqual([
    { a: 'newer' },
    { a: 'newer' },
    2,
  ])
})

test('a damaged block of a seal is refused, and nothing is dropped until a sound one comes', async () => {
  const { ann, bob } = await sealers({ bob: 'writer' })
  await ann.db.putMany([
    ['a', 1],
    ['a', 2],
  ])
  await tell(ann, bob)
  const { cid } = await ann.db.compact()
  const { blocks } = ann.repository
  const get = async (asked) =>
    (await blocks.get(asked)).map((byte, at) => (at === 90 && !asked.equals(cid) ? byte ^ 1 : byte))
  await expect(
    tell({ ...ann, repository: { blocks: { has: (asked) => blocks.has(asked), get } } }, bob),
  ).rejects.toThrow('does not match its hash')
  expect([await valuesOf(bob.db, 'a'), (await bob.db.compaction()).reason]).toEqual([
    [2, 1],
    expect.stringContaining('cannot be used yet'),
  ])
  await tell(ann, bob)
  expect((await bob.db.compaction()).dropped).toBe(2)
})

test('an erasure beats a write that has not seen it, and an owner who meets one seals again', async () => {
  const { ann, bob, dan } = await sealers({ bob: 'writer', dan: { role: 'reader', history: 'all' } })
  await ann.db.putMany([
    ['a', 1],
    ['b', 1],
    ['b', 2],
  ])
  await tell(ann, bob, dan)
  const [late] = await bob.db.putMany([
    ['a', 'late'],
    ['a', 'later'],
    ['c', 'late'],
  ])
  expect(await ann.db.erase('a')).toEqual({ complete: true, reason: undefined })
  await tell(ann, bob, dan)
  expect([await stateOf(bob), await valuesOf(dan.db, 'a')]).toEqual([{ b: 2, c: 'late' }, []])
  await expect(valuesOf(dan.db, 'b')).rejects.toMatchObject(code('ERR_COMPACTED'))
  expect((await bob.db.compaction()).erasure).toEqual({ complete: false, reason: expect.stringContaining(late) })

  await tell(bob, ann)
  await vi.waitFor(
    async () => expect(await ann.db.compaction()).toMatchObject({ dropped: 7, erasure: { complete: true } }),
    20_000,
  )
  await tell(ann, bob)
  await bob.db.put('a', 'anew')
  await tell(bob, ann)
  await ann.db.compact()
  expect(await stateOf(ann)).toEqual({ a: 'anew', b: 2, c: 'late' })
})

test('an event is erased by its hash, and a counter has nothing to erase', async () => {
  const { db } = (await sealers({}, { type: events })).ann
  const [, second] = await db.addMany([1, 2, 3])
  await db.compact()
  await db.erase(second)
  expect((await db.all()).map(({ value }) => value)).toEqual([1, 3])
  await expect(db.erase('nothing')).rejects.toMatchObject(code('ERR_NOT_FOUND'))
  await expect((await sealers({}, { type: counter })).ann.db.erase('a')).rejects.toMatchObject(code('ERR_UNSUPPORTED'))
})

test('a seal is refused while it would drop the value that validate shows', async () => {
  const { ann, bob } = await sealers(
    { bob: 'writer' },
    {
      validate: {
        '~standard': {
          version: 1,
          validate: (value) => (typeof value === 'number' ? {} : { issues: [{ message: 'no' }] }),
        },
      },
    },
  )
  await bob.db.putMany([
    ['a', 1],
    ['a', 'no number'],
  ])
  await tell(bob, ann)
  await expect(ann.db.compact()).rejects.toThrow('fails validation')
  expect(await ann.db.get('a')).toBe(1)
})

test('autoCompact seals once waste passes its share', async () => {
  const { db } = (await sealers({}, { autoCompact: { keep: 10 }, public: true })).ann
  await db.putMany(Array.from({ length: 270 }, (_, n) => ['a', n]))
  await vi.waitFor(async () => expect((await db.compaction()).dropped).toBe(260), 20_000)
  expect(await db.get('a')).toBe(269)
})

test('a replica that wants all history and falls behind a seal goes on from it, and keeps the entries that it had', async () => {
  const { ann, dan } = await sealers({ dan: { role: 'reader', history: 'all' } })
  await ann.db.putMany([
    ['a', 1],
    ['a', 2],
  ])
  await tell(ann, dan)
  await ann.db.put('a', 3)
  await ann.db.compact()
  await tell(ann, dan)
  const archive = async () => (await collect(dan.db.archived())).map(({ operation }) => operation.value)
  expect([await stateOf(dan), await archive()]).toEqual([{ a: 3 }, [1, 2]])
  await ann.db.erase('a')
  await tell(ann, dan)
  expect(await archive()).toEqual([])
})

test('merge takes the heads of a compacted replica, with the changes of members that lie behind dropped entries', async () => {
  const { ann, bob } = await sealers({ bob: 'reader' }, { public: true })
  await ann.db.put('a', 1)
  await ann.db.members.setRole(bob.identity.id, 'writer')
  await ann.db.putMany([
    ['a', 2],
    ['a', 3],
  ])
  await ann.db.compact({ keep: 1 })
  bob.sources = [ann]
  await bob.db.merge(await ann.db.heads())
  await bob.db.put('b', 1)
  expect(await stateOf(bob)).toEqual({ a: 3, b: 1 })
})

test('what survives of one key may be larger than a block, also as one merged operation', async () => {
  const pile = {
    type: 'pile',
    effect: () => ({ keys: ['pile'] }),
    compaction: {
      merges: true,
      reduce: (all) => [
        {
          ...all.at(-1),
          operation: {
            op: 'ADD',
            key: null,
            value: [...new Set(all.flatMap(({ operation }) => operation.value))].sort(),
          },
        },
      ],
    },
    create: (db) => ({
      add: (text) => db.append([{ op: 'ADD', key: null, value: [text] }]),
      lengths: async () => (await db.newest('pile')).operation.value.map(({ length }) => length),
    }),
  }
  const { db } = (await sealers({}, { type: pile, public: true })).ann
  for (const letter of 'ab') await db.add(letter.repeat(1_100_000))
  await db.compact()
  expect(await db.lengths()).toEqual([1_100_000, 1_100_000])
})
