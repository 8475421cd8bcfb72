import { collectionType } from '@hashloom/collection'
import { YjsProvider, yjsFormat } from '@hashloom/yjs'
import fc from 'fast-check'
import { expect, onTestFinished, test, vi } from 'vitest'
import * as Y from 'yjs'
import { send, testPeer } from '#testing/databases.ts'
import { effort } from '#testing/effort.ts'
import { collect } from '#testing/streams.ts'
import { nodes, until } from '../../../db/members/test/nodes.ts'
import { sealers, tell } from '../../../db/members/test/sealing.ts'
import { assemble, updatesOf } from '../src/ledger.ts'

async function open(db, doc?: Y.Doc, options = {}) {
  const provider = new YjsProvider(db, 'a', doc, { delay: 60_000, ...options })
  onTestFinished(() => provider.destroy().catch(() => {}))
  await provider.loaded
  return provider
}

const shown = async (provider) => provider.flush().then(() => provider.doc.getText().toString())
const stored = async (db) => (await open(db)).doc.getText().toString()
const deltasOf = async (db) => (await db.trail('a', 'text', yjsFormat).read()).deltas

function type(provider, at: number, text: string) {
  for (const [offset, key] of [...text].entries()) provider.doc.getText().insert(at + offset, key)
  return provider.flush()
}

/** Replicas of a collection that anyone may write to, which has the record `a`. */
async function replicas(...names: string[]) {
  const dbs = []
  for (const name of names) dbs.push(await (await testPeer(name)).open(collectionType(), 'db', { write: ['*'] }))
  await dbs[0].put({ _id: 'a' })
  for (const db of dbs.slice(1)) await send(dbs[0], db)
  return dbs
}

async function team(roles) {
  const options = () => ({ type: collectionType() })
  const all = await sealers(
    Object.fromEntries(Object.entries(roles).map(([name, role]) => [name, { role, ...options() }])),
    options(),
  )
  await all.ann.db.put({ _id: 'a' })
  await tell(all.ann, ...Object.values(all).slice(1))
  return all
}

test('two people type at once, each batch is one entry, and the record itself does not change', async () => {
  const [ann, bob] = await replicas('ann', 'bob')
  const { hash } = await ann.item('a')
  const [a, b] = [await open(ann, undefined, { delay: 1 }), await open(bob)]
  const { doc } = a
  for (const key of 'Hello') doc.getText().insert(doc.getText().length, key)
  expect(a.saved).toBe(false)
  await new Promise((resolve) => a.on('saved', resolve))
  await send(ann, bob)
  await until(() => expect(b.doc.getText().toString()).toBe('Hello'))
  await Promise.all([type(a, 0, 'Oh, '), type(b, 5, ' world')])
  await send(ann, bob)
  await send(bob, ann)
  expect([await shown(a), await shown(b), a.doc]).toEqual(['Oh, Hello world', 'Oh, Hello world', doc])
  expect([(await ann.log.stat()).length, (await ann.item('a')).hash, a.authorOf(b.doc.clientID)]).toEqual([
    4,
    hash,
    bob.identity.id,
  ])

  await ann.put({ _id: 'a', title: 'A put leaves the text' })
  expect(await stored(ann)).toBe('Oh, Hello world')
  await ann.transact((tx) => [tx.del('a'), tx.put({ _id: 'a' })])
  expect(await shown(a)).toBe('')
})

test('what was typed is kept when the node closes, before the text has loaded, and while the record is absent', async () => {
  const peer = await testPeer()
  const reopen = () => peer.open(collectionType(), 'db')
  const db = await reopen()
  const provider = await open(db)
  await expect(type(provider, 0, 'one')).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  expect(provider.saved).toBe(false)
  await db.put({ _id: 'a' })
  provider.doc.getText().insert(3, ' two')
  await db.close()

  const again = await reopen()
  new YjsProvider(again, 'a').doc.getMap('meta').set('early', true)
  await again.close()
  const { doc } = await open(await reopen())
  expect([doc.getText().toString(), doc.getMap('meta').toJSON()]).toEqual(['one two', { early: true }])
})

test('an edit that is too large is refused and taken back, and what is typed after it is kept', async () => {
  const [db] = await replicas('ann')
  const provider = await open(db)
  await type(provider, 0, 'ab')
  provider.doc.getText().insert(1, 'x'.repeat(2_200_000))
  await expect(type(provider, 2_200_001, 'c')).rejects.toMatchObject({ code: 'ERR_LIMIT' })
  expect([await shown(provider), await stored(db)]).toEqual(['acb', 'acb'])
})

test('two people who import one document get it once', async () => {
  const [ann, bob] = await replicas('ann', 'bob')
  const template = new Y.Doc()
  template.getText().insert(0, 'Steps:')
  const copies = [new Y.Doc(), new Y.Doc()]
  for (const copy of copies) Y.applyUpdate(copy, Y.encodeStateAsUpdate(template))
  const [a, b] = [await open(ann, copies[0]), await open(bob, copies[1])]
  await Promise.all([type(a, 0, '# '), type(b, 6, ' none')])
  await send(bob, ann)
  expect([await shown(a), a.doc === copies[0]]).toEqual(['# Steps: none', true])
})

test('a removal takes back what its subject typed and deleted, and keeps what others typed in the midst of it', async () => {
  const { ann, bob, cat } = await team({ bob: 'writer', cat: 'writer' })
  const [a, b, c] = [await open(ann.db), await open(bob.db), await open(cat.db)]
  await type(b, 0, 'one three end')
  await tell(bob, ann, cat)
  b.doc.getText().delete(10, 3)
  await type(b, 4, '[spam]')
  await tell(bob, cat)
  await c.flush()
  await type(c, 7, 'two ')
  await type(c, 0, 'zero ')
  expect(await shown(c)).toBe('zero one [sptwo am]three ')

  const [old, reset] = [c.doc, vi.fn()]
  c.on('reset', reset)
  await ann.db.members.remove(bob.identity.id)
  await tell(ann, cat)
  expect(await shown(c)).toBe('zero one two three end')
  expect(reset.mock.calls).toEqual([[c.doc]])
  old.getText().insert(0, '> ')
  await c.flush()
  await tell(cat, ann)
  await ann.db.compact()
  await tell(ann, cat)
  expect([await shown(a), await shown(c), await stored(cat.db)]).toEqual(Array(3).fill('> zero one two three end'))
  expect(reset).toHaveBeenCalledTimes(1)
})

test('dropping any one update hides no other, though Yjs alone would', async () => {
  const [db] = await replicas('ann')
  const provider = await open(db)
  for (const [at, word] of [
    [0, 'a '],
    [2, 'c '],
    [2, 'b '],
    [6, 'd '],
  ])
    await type(provider, at, word)
  const deltas = await deltasOf(db)
  const texts = deltas.map((_, at) =>
    assemble(updatesOf(deltas.toSpliced(at, 1)))
      .doc.getText()
      .toString(),
  )
  expect(texts).toEqual(['b c d ', 'a b d ', 'a c d ', 'a b c '])
  const plain = new Y.Doc()
  for (const { data } of deltas.toSpliced(1, 1)) Y.applyUpdate(plain, data[0])
  expect(plain.getText().toString()).toBe('a ')
})

test('updates under one client id and clock give one text in any order, and nobody writes under another’s id', async () => {
  const [ann, mallory, twin, ...readers] = await replicas('ann', 'mallory', 'mallory', 'x', 'y')
  const forge = (db, clientID: number, text: string) => {
    const doc = Object.assign(new Y.Doc(), { clientID })
    doc.getText().insert(0, text)
    return db.trail('a', 'text', yjsFormat).append([Y.encodeStateAsUpdate(doc), []])
  }
  const honest = await open(ann)
  await forge(mallory, honest.doc.clientID, 'forged')
  await ann.put({ _id: 'later in the log than the forgery' })
  await type(honest, 0, 'true')
  await Promise.all([forge(mallory, 7, 'AA'), forge(twin, 7, 'BBBB')])
  for (const data of [5, [], [new Uint8Array([9, 9]), []], [new Uint8Array([0, 0]), [null]]]) {
    await mallory.trail('a', 'text', yjsFormat).append(data)
  }
  const texts = []
  for (const [at, order] of [
    [mallory, twin, ann],
    [ann, twin, mallory],
  ].entries()) {
    const provider = await open(readers[at])
    for (const from of order) await send(from, readers[at]).then(() => provider.flush())
    texts.push(await shown(provider))
  }
  expect(texts).toEqual(['BBBBtrue', 'BBBBtrue'])
})

test('compaction leaves one delta for each device, within twice Yjs’s own encoding, and seals made side by side join', async () => {
  const { ann, bob, cat } = await team({ bob: 'owner', cat: 'writer' })
  const provider = await open(cat.db)
  const text = provider.doc.getText()
  for (let line = 0; line < 12; line++) {
    await type(provider, text.length, `This is line ${line} of the text, with a slipp`)
    text.delete(text.length - 1, 1)
    if (line === 5) await tell(cat, ann)
  }
  await provider.flush()
  await tell(cat, bob)
  // Bob's node has never opened a text, so his seal merges nothing.
  await open(ann.db)
  await Promise.all([ann.db.compact(), bob.db.compact()])
  await tell(bob, ann)
  await tell(ann, cat)
  expect([await stored(ann.db), await shown(provider), provider.doc.getText()]).toEqual([
    text.toString(),
    text.toString(),
    text,
  ])
  await ann.db.compact()
  await tell(ann, cat)
  await type(provider, 0, '!')
  await tell(cat, ann)
  await ann.db.compact()
  const deltas = await deltasOf(ann.db)
  expect([deltas.length, await stored(ann.db)]).toEqual([1, text.toString()])
  expect(deltas[0].data[0].length).toBeLessThan(2 * Y.encodeStateAsUpdate(provider.doc).length)
  await ann.db.erase('a')
  await ann.db.put({ _id: 'a' })
  expect(await stored(ann.db)).toBe('')
})

test('any edits of text, lists and maps give what Yjs gives, live, read afresh and merged', async () => {
  const edit = fc.record({ who: fc.nat(2), kind: fc.nat(5), at: fc.nat(20), to: fc.nat(4) })
  const json = (doc) => [doc.getText().toDelta(), doc.getArray('list').toJSON(), doc.getMap('map').toJSON()]
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 25, maxLength: 40 }), async (edits) => {
      const dbs = await replicas('a', 'b', 'c')
      const providers = await Promise.all(dbs.map((db) => open(db)))
      const docs = providers.map(({ doc }) => doc)
      const reference = new Y.Doc()
      for (const doc of docs) doc.on('update', (update) => Y.applyUpdate(reference, update))
      for (const [step, { who, kind, at, to }] of edits.entries()) {
        const [text, list] = [docs[who].getText(), docs[who].getArray('list')]
        const [place, item] = [at % (text.length + 1), at % (list.length + 1)]
        if (kind === 0) text.insert(place, `word${step} `, at % 3 ? undefined : { bold: true })
        else if (kind === 1) text.delete(place, Math.min(4, text.length - place))
        else if (kind === 2) list.insert(item, [new Y.Text(`item ${step}`)])
        else if (kind === 3 && item < list.length) list.delete(item)
        else if (kind === 4) list.get(item)?.insert(1, '+')
        else docs[who].getMap('map').set(`key ${at % 2}`, step)
        if (to > 2) continue
        await providers[who].flush()
        await send(dbs[who], dbs[to])
        await providers[to].flush()
      }
      // Yjs tidies formatting when an update arrives, which is an edit again.
      for (let round = 0; round < 3; round++) {
        for (const [at, from] of dbs.entries())
          for (const db of dbs) await providers[at].flush().then(() => send(from, db))
      }
      const deltas = await deltasOf(dbs[0])
      const runs = [...new Set(deltas.map(({ author }) => author))].map((id) =>
        deltas.filter(({ author }) => author === id),
      )
      const merged = yjsFormat.merge(runs).map((data, at) => ({ ...runs[at].at(-1), data }))
      const all = [...providers.map(({ doc }) => doc), (await open(dbs[1])).doc, assemble(updatesOf(merged)).doc]
      expect(all.map(json)).toEqual(all.map(() => json(reference)))
      expect(providers.every(({ doc }, at) => doc === docs[at])).toBe(true)
      await Promise.all(dbs.map((db) => db.close()))
    }),
    { numRuns: effort(2, 500) },
  )
})

test('cursors reach members, go when they leave, and neither reach a keeper nor enter the log', async () => {
  const { start, enter } = nodes()
  const db = await (await start('ann')).collection('team', { access: 'members' })
  await db.put({ _id: 'a' })
  const [bob, keeper] = [await enter('bob', db), await enter('keeper', db, { role: 'keeper' })]
  await until(() => expect(db.sync.messages.list()).toHaveLength(2))
  const overheard = vi.fn()
  keeper.db.sync.messages.listen('yjs', overheard)
  const a = await open(db)
  a.awareness.setLocalStateField('name', 'Ann')
  const b = await open(bob.db)
  b.awareness.setLocalStateField('name', 'Bob')
  const names = ({ awareness }) => [...awareness.getStates().values()].map(({ name }) => name).sort()
  await until(() =>
    expect([names(a), names(b)]).toEqual([
      ['Ann', 'Bob'],
      ['Ann', 'Bob'],
    ]),
  )
  await b.destroy()
  await until(() => expect(names(a)).toEqual(['Ann']))
  expect([overheard.mock.calls, await deltasOf(db), await collect(db.history('a'))]).toMatchObject([[], [], [{}]])
})
