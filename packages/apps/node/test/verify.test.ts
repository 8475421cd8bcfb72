import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test } from 'vitest'
import { collect } from '#testing/streams.ts'

const stores = {
  counter: {
    async fill(node) {
      const db = await node.counter('db')
      await Promise.all([db.inc(5), db.inc(37)])
      return db
    },
    read: (db) => db.value(),
  },
  documents: {
    async fill(node) {
      const db = await node.documents('db', { indexes: { age: 'age', text: { words: 'text' } } })
      await db.putMany([
        { _id: 'a', age: 1, text: 'old' },
        { _id: 'a', age: 30, text: 'red fox' },
        { _id: 'b', age: 4, text: 'fox' },
      ])
      return db
    },
    read: (db) => Promise.all([db.find('age', { gt: 0 }), db.search('text', 'red fox')].map(collect)),
  },
  drive: {
    async fill(node) {
      const drive = await node.drive('db')
      for (const path of ['/a/b/c', '/a/d', '/a/d']) await drive.write(path, `${path} ${await drive.root()}`)
      return drive
    },
    read: async (drive) => [await collect(drive.ls('/a')), await drive.conflicts(), String(await drive.root())],
  },
}

const damages = {
  lost: () => undefined,
  changed: (value) => value.with(-1, value.at(-1) ^ 1),
}

test.each(Object.keys(stores).flatMap((type) => Object.keys(damages).map((damage) => [type, damage])))(
  'verify finds each row of the tables of %s that is %s, unless no read depends on it, and repair makes it again',
  async (type, damage) => {
    const { fill, read } = stores[type]
    let found = 0
    for (let index = 0, count = 1; index < count; index++) {
      const node = await createNode()
      onTestFinished(() => node.close())
      const { datastore } = node.repository
      const db = await fill(node)
      const { address } = db
      const rows = (await collect(datastore.range({ prefix: 'db/' }))).filter(({ key }) => /[/_]i\d+:t/.test(key))
      const expected = await read(db.at(await db.heads()))
      expect((await node.verify()).indexes).toEqual([])
      count = rows.length
      await datastore.commit({ changes: [{ key: rows[index].key, value: damages[damage](rows[index].value) }] })
      const { indexes } = await node.verify({ repair: true })
      if (indexes.length > 0) {
        expect(indexes).toMatchObject([{ address, rebuilt: true }])
        found++
      }
      expect(await read(db), rows[index].key).toEqual(expected)
    }
    expect(found).toBeGreaterThan(0)
  },
)

test('verify ends when the key of a list of kept blocks has lost its separator', async () => {
  const node = await createNode()
  onTestFinished(() => node.close())
  const { address } = await node.eventlog('db')
  await node.repository.commit({ changes: [{ key: `keep/${address}@3a1`, value: new Uint8Array(0) }] })
  expect(await node.verify()).toMatchObject({ damage: [] })
})
