import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { memoryRepository } from '@hashloom/blockstore'
import { passwordCipher } from '@hashloom/identity'
import { documents, type IndexQuery, type Term } from '@hashloom/stores'
import { words } from '@hashloom/words'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { send, testPeer } from '#testing/databases.ts'
import { root } from '#testing/paths.ts'
import { collect } from '#testing/streams.ts'

const keysOf = async (items: AsyncIterable<{ key: unknown }>) => (await collect(items)).map(({ key }) => key)

const rank = (term: Term | undefined) =>
  term === null ? 0 : ['undefined', '', 'boolean', 'number', 'string'].indexOf(typeof term) - 1
function compare(a: Term | undefined, b: Term | undefined): number {
  if (rank(a) !== rank(b) || a == null) return rank(a) - rank(b)
  return typeof a === 'string'
    ? Buffer.compare(Buffer.from(a), Buffer.from(b as string))
    : Math.sign(Number(a) - Number(b))
}

function passes(term: Term | undefined, { gt, gte, lt, lte, prefix }: IndexQuery): boolean {
  const holds = (bound: Term | undefined, test: (order: number) => boolean) =>
    bound === undefined || (rank(term) === rank(bound) && test(compare(term, bound)))
  if (prefix !== undefined && !(typeof term === 'string' && term.startsWith(prefix))) return false
  return holds(gt, (n) => n > 0) && holds(gte, (n) => n >= 0) && holds(lt, (n) => n < 0) && holds(lte, (n) => n <= 0)
}

const term = fc.constantFrom<Term>(
  null,
  false,
  true,
  -1e300,
  -2.5,
  -1,
  0,
  1,
  2 ** 53,
  '',
  'a',
  'a\0',
  'a ',
  'ab',
  '5',
  '\uffff',
  '🌍',
)
const document = fc.record(
  { _id: fc.constantFrom(...'pqrstuvw'), a: term, in: fc.record({ b: term }), tags: fc.array(term, { maxLength: 3 }) },
  { requiredKeys: ['_id'], noNullPrototype: true },
)
const rare = <T>(arbitrary: fc.Arbitrary<T>) => fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary)
const range = fc.record({
  gt: rare(term),
  gte: rare(term),
  lt: rare(term),
  lte: rare(term),
  prefix: rare(fc.constantFrom('', 'a', 'a\0')),
  limit: rare(fc.nat(3)),
  reverse: fc.boolean(),
})

test('an index gives what a scan gives, after local writes and merges, whenever it was added', async () => {
  const [alice, bob] = [await testPeer('alice'), await testPeer('bob')]
  const edits = fc.array(fc.tuple(fc.boolean(), fc.boolean(), document), { minLength: 8, maxLength: 25 })
  let run = 0
  await fc.assert(
    fc.asyncProperty(
      edits,
      fc.array(fc.tuple(range, term), { minLength: 20, maxLength: 20 }),
      async (edits, queries) => {
        const db = await alice.open(documents, `db ${run++}`, { write: ['*'], indexes: { pair: ['a', 'in.b'] } })
        const other = await bob.open(documents, db.name, { write: ['*'] })
        for (const [index, [local, keep, doc]] of edits.entries()) {
          await (keep || index % 3 ? (local ? db : other).put(doc) : (local ? db : other).del(doc._id))
          if (index === 5) await db.createIndex('tags', 'tags')
        }
        await send(other, db)
        const all = (await db.query(() => true)) as (typeof edits)[number][2][]
        const expected = (rows: [string, ...(Term | undefined)[]][], { limit, reverse }: IndexQuery) => {
          rows.sort((x, y) => compare(x[1], y[1]) || compare(x[2], y[2]) || compare(x[0], y[0]))
          return [...new Set((reverse ? rows.reverse() : rows).map(([key]) => key))].slice(0, limit)
        }
        for (const [query, eq] of queries) {
          const pairs = all
            .filter(({ a }) => a !== undefined)
            .map((doc) => [doc._id, doc.a, doc.in?.b] as [string, Term, Term])
          const tags = all.flatMap(({ _id, tags = [] }) => tags.map((tag) => [_id, tag] as [string, Term]))
          expect(await keysOf(db.find('pair', query))).toEqual(
            expected(
              pairs.filter(([, a]) => passes(a, query)),
              query,
            ),
          )
          expect(await keysOf(db.find('pair', { ...query, eq }))).toEqual(
            expected(
              pairs.filter(([, a, b]) => a === eq && passes(b, query)),
              query,
            ),
          )
          expect(await keysOf(db.find('tags', query))).toEqual(
            expected(
              tags.filter(([, tag]) => passes(tag, query)),
              query,
            ),
          )
          expect(await keysOf(db.find('tags', { eq }))).toEqual(
            expected(
              tags.filter(([, tag]) => tag === eq),
              {},
            ),
          )
        }
      },
    ),
    { numRuns: 30 },
  )
})

test.each([false, true])('a word search of real text gives what a scan gives (encrypted: %s)', async (encrypted) => {
  const encryption = encrypted ? { data: passwordCipher('secret') } : undefined
  const db = await (await testPeer()).open(documents, 'licence', { encryption })
  const paragraphs = readFileSync(join(root, 'LICENSE-APACHE'), 'utf8')
    .split(/\n\s*\n/)
    .slice(0, encrypted ? 12 : undefined)
  await db.putMany(paragraphs.map((text, index) => ({ _id: String(index).padStart(3, '0'), text })))
  await db.createIndex('text', { words: 'text' })
  for (const query of ['LICENSE', 'shall mean', 'the copyright, OWNER', 'absent', 'licen']) {
    const scanned = await db.query((doc) =>
      words(query).every((word) => words((doc as { text: string }).text).includes(word)),
    )
    expect((await collect(db.search('text', query))).map(({ value }) => value)).toEqual(scanned)
    expect(scanned.length > 0).toBe(!['absent', 'licen'].includes(query))
  }
})

test('indexes follow a revocation in its commit, and a rebuild, and are read as of earlier heads', async () => {
  const [alice, bob] = [await testPeer('alice'), await testPeer('bob')]
  const options = { access: 'capabilities', write: [alice.id] }
  const db = await alice.open(documents, 'db', { ...options, indexes: { n: 'n' } })
  const [bobs, revoker] = [
    await bob.open(documents, 'db', options),
    await (await testPeer('alice')).open(documents, 'db', options),
  ]
  await db.put({ _id: 'k', n: 1 })
  await db.access.grant('write', bob.id)
  await Promise.all([send(db, bobs), send(db, revoker)])
  const overwritten = await bobs.put({ _id: 'k', n: 2 })
  await send(bobs, db)
  await revoker.access.revoke('write', bob.id)
  const commit = vi.spyOn(alice.repository, 'commit')
  await send(revoker, db)
  const found = async (view: Pick<typeof db, 'find'>) => [
    await keysOf(view.find('n', { eq: 1 })),
    await keysOf(view.find('n', { eq: 2 })),
  ]
  expect(await found(db)).toEqual([['k'], []])
  expect(commit).toHaveBeenCalledTimes(1)
  expect(await found(db.at([overwritten]))).toEqual([[], ['k']])
  await db.rebuild()
  expect(await found(db)).toEqual([['k'], []])
})

test('a query reads in proportion to its answer, and a dropped index leaves nothing', async () => {
  const repository = memoryRepository()
  const db = await (await testPeer('alice', { repository })).open(documents, 'db')
  await db.putMany(Array.from({ length: 1200 }, (_, n) => ({ _id: `d${n}`, n, text: `common w${n}` })))
  const rows = async () => (await collect(repository.datastore.range())).length
  const before = await rows()
  await db.createIndex('n', 'n')
  await db.createIndex('text', { words: ['text'] })
  const get = vi.spyOn(repository.datastore, 'get')
  expect(await keysOf(db.find('n', { gte: 1190 }))).toHaveLength(10)
  expect(await keysOf(db.search('text', 'common w7'))).toEqual(['d7'])
  expect(get.mock.calls.length).toBeLessThan(40)
  await Promise.all([db.dropIndex('n'), db.dropIndex('text')])
  expect([await db.indexes(), await rows()]).toEqual([[], before + 1])
})

test('a process that did not declare an index keeps it, and a mistaken query is named', async () => {
  const peer = await testPeer()
  const db = await peer.open(documents, 'db', { indexes: { n: 'n', text: { words: 'text' } } })
  await (await (await testPeer('alice', { repository: peer.repository })).open(documents, 'db')).put({ _id: 'k', n: 1 })
  expect(await keysOf(db.find('n', { eq: 1 }))).toEqual(['k'])
  await expect(collect(db.find('m'))).rejects.toThrow('there is no index named "m"; the indexes are n, text')
  await expect(collect(db.find('text'))).rejects.toThrow('use search()')
  await expect(collect(db.find('n', { eq: [1, 2] }))).rejects.toThrow('more fields')
  await expect(collect(db.find('n', { equals: 1 } as never))).rejects.toThrow('takes eq')
  await expect(collect(db.find('n', 1 as never))).rejects.toThrow('takes eq')
  await expect(collect(db.search('text', '!'))).rejects.toThrow('no word')
})
