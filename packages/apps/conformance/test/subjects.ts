// Each built-in store type, with a way to write to it at random and to read all of it.
import { collection } from '@hashloom/collection'
import type { StoreTypeSubject } from '@hashloom/conformance'
import { driveType } from '@hashloom/drive'
import { type Counter, counter, documents, events, feed, keyvalue } from '@hashloom/stores'
import { collect } from '#testing/streams.ts'

export const counting: StoreTypeSubject<Counter> = {
  type: counter,
  write: (db, random) => db.inc(1 + random(9)),
  read: (db) => db.value(),
}

export const SUBJECTS = {
  counter: counting,
  events: { type: events, write: (db, random) => db.add(random(9)), read: (db) => db.all() },
  feed: {
    type: feed,
    async write(db, random) {
      const [oldest] = await db.all()
      await (oldest && random(3) === 0 ? db.remove(oldest.hash) : db.add(random(9)))
    },
    read: (db) => db.all(),
  },
  keyvalue: {
    type: keyvalue,
    write: (db, random) => (random(4) === 0 ? db.del(`k${random(3)}`) : db.put(`k${random(3)}`, random(9))),
    read: (db) => db.all(),
  },
  documents: {
    type: documents,
    async write(db, random) {
      const _id = `k${random(3)}`
      await (random(4) === 0 && (await db.get(_id)) ? db.del(_id) : db.put({ _id, n: random(9) }))
    },
    read: (db) => db.all(),
  },
  collection: {
    type: collection,
    async write(db, random) {
      const [_id, n] = [`k${random(2)}`, random(3)]
      if (!(await db.has(_id)) || random(8) === 0)
        return db.putMany([
          { _id, n, sum: 0, tags: [] },
          { _id: 'other', n },
        ])
      const patches = [{ set: { n } }, { inc: { sum: n } }, { add: { tags: [n] } }, { remove: { tags: [n] } }]
      return random(8) === 0 ? db.del(_id) : db.patch(_id, patches[random(4)])
    },
    read: async (db) => (await collect(db.iterator())).map(({ value }) => value),
  },
  drive: {
    type: (repository) => driveType({ repository }),
    write: (db, random) =>
      random(4) === 0
        ? db.rm(`/d${random(2)}`, { force: true })
        : db.write(`/d${random(2)}/f${random(2)}`, `${random(99)}`),
    read: async (db) => [await db.root(), await collect(db.versions())],
  },
}
