// Replicas write, remove members, seal, erase and die at random, and hear of each other late. A model that knows only
// the graph of all entries says what the state must be.
import { memoryRepository } from '@hashloom/blockstore'
import { hasCode } from '@hashloom/interface'
import { orderOf } from '@hashloom/log/stored'
import { editOf, keyedRow } from '@hashloom/snapshot/sealing'
import { createTree } from '@hashloom/tree'
import { expect, test } from 'vitest'
import { replica, sealers, settle, stateOf, tell } from '../../packages/db/members/test/sealing.ts'
import { indexProblems } from '../testing/databases.ts'
import { effort } from '../testing/effort.ts'
import { seed, seededBytes } from '../testing/random.ts'

const KEYS = ['a', 'b', 'c', 'd', 'e']
/** Such a handle seals only when it is told to, so that the seed decides. */
const STILL = { anyType: true, sync: false }

/** The operations that survive, by key. Each entry has the set of its `ancestors`, and the `intent` of the call that wrote it. */
function survivors(entries) {
  const own = (op: string) => entries.filter(({ operation }) => operation?.op === op)
  const covers = ({ operation }, { hash }) =>
    operation.value.heads.some(
      (head) => head === hash || entries.find((each) => each.hash === head).ancestors.has(hash),
    )
  const voids = (removal, entry) => removal.operation.key === entry.author && !removal.ancestors.has(entry.hash)

  function counts(entry) {
    const seals = own('SEAL').filter((seal) => covers(seal, entry))
    if (seals.length === 0) return !own('REMOVE').some((removal) => voids(removal, entry))
    return seals
      .filter((seal) => !seals.some(({ hash }) => seal.ancestors.has(hash)))
      .some((seal) => !own('REMOVE').some((removal) => seal.ancestors.has(removal.hash) && voids(removal, entry)))
  }
  const isErased = ({ intent, ancestors }) =>
    own('SEAL').some(
      (seal) => seal.operation.value.erases && seal.intent.key === intent.key && !ancestors.has(seal.hash),
    )

  const writes = entries.filter((entry) => !entry.operation && counts(entry) && !isErased(entry))
  return new Map(writes.sort((a, b) => (a.order < b.order ? -1 : 1)).map((entry) => [entry.intent.key, entry]))
}

async function rootOf(address: string, newest) {
  const { blocks } = memoryRepository()
  const edits = [...newest.keys()].sort().map((key) => {
    const { hash, order, digest, author, clock, intent } = newest.get(key)
    return editOf(
      keyedRow(key),
      [{ hash, order, digest, author, writer: clock.id, time: clock.time, operation: intent }],
      true,
    )
  })
  return String((await (await createTree(blocks, { salt: address })).update(edits, blocks)).root)
}

const tally: Record<string, number> = {}
const count = (what: string) => {
  tally[what] = (tally[what] ?? 0) + 1
}

test.each(Array.from({ length: effort(4, 300) }, (_, run) => `${seed}/${run}`))(
  'compacted, full and newly joined replicas reach the root of the model (%s)',
  async (label) => {
    const dice = new Uint16Array(seededBytes(4000, `seals ${label}`).buffer)
    let thrown = 0
    const below = (bound: number) => dice[thrown++]! % bound
    const pick = (list) => list[below(list.length)]
    const roles = { bob: 'owner', cat: 'writer', dan: 'writer', eve: 'writer', away: 'writer', kim: 'keeper' }
    const { ann, bob, cat, dan, eve, away, kim, full } = await sealers(
      {
        ...Object.fromEntries(Object.entries(roles).map(([name, role]) => [name, { role, ...STILL }])),
        full: { role: 'reader', history: 'all', ...STILL },
      },
      STILL,
    )
    const entries = []
    let intent
    function note({ hash, next, digest, author, clock, operation }) {
      const parents = entries.filter((entry) => next.includes(entry.hash))
      const ancestors = new Set(parents.flatMap((parent) => [parent.hash, ...parent.ancestors]))
      entries.push({ hash, digest, author, clock, operation, intent, ancestors, order: orderOf({ hash, clock }) })
    }
    for await (const hash of ann.db.log.since([])) note(await ann.db.log.get(hash))
    const listen = ({ db }) => db.log.onChange((change) => change.source === 'write' && change.entries.forEach(note))
    for (const each of [ann, bob, cat, dan, eve, away]) listen(each)

    /** Runs a call, in which the replica may die. */
    async function risky(self, call) {
      if (below(3) === 0) self.life.left = below(14)
      await call().catch((error) => (self.life.left < 0 ? count('crash') : Promise.reject(error)))
      if (self.life.left >= 0) {
        self.life.left = Number.POSITIVE_INFINITY
        return
      }
      await self.peer.databases.close().catch(() => {})
      self.life.left = Number.POSITIVE_INFINITY
      await self.start()
      listen(self)
      await settle(self)
    }

    async function write(self) {
      intent =
        below(4) === 0 ? { op: 'DEL', key: pick(KEYS), value: null } : { op: 'PUT', key: pick(KEYS), value: thrown }
      await (intent.op === 'DEL' ? self.db.del(intent.key) : self.db.put(intent.key, intent.value)).catch((error) =>
        hasCode(error, 'ERR_DENIED') || hasCode(error, 'ERR_DECRYPT') ? count('denied') : Promise.reject(error),
      )
    }

    const removable = [dan, eve]
    const erasing = below(2) === 0
    for (let step = 0; step < 70; step++) {
      // For a while each half hears only of itself.
      const halves = [
        [ann, cat, dan, kim],
        [bob, eve],
      ]
      const group = step % 35 < 25 ? pick(halves) : halves.flat()
      const [owner, choice] = [pick([ann, bob]), below(20)]
      if (choice < 8) await write(pick([ann, bob, cat, dan, eve, dan, eve, away]))
      else if (choice < 15) {
        const [from, to] = [pick(group), pick(group)]
        await risky(to, () => tell(from, to))
      } else if (choice < 18) {
        await tell(owner, full)
        await risky(owner, () => owner.db.compact({ keep: pick([0, 0, 3]) }))
        await tell(owner, full)
      } else if (choice === 18 && removable.length > 0) await owner.db.members.remove(removable.pop().identity.id)
      else if (erasing) {
        intent = { op: 'DEL', key: pick(KEYS), value: null }
        await tell(owner, full)
        await risky(owner, () => owner.db.erase(intent.key))
        if ((await owner.db.compaction()).erasure.complete) await tell(owner, full)
        else await owner.db.compact().then(() => tell(owner, full))
        count('erasure')
      }
    }

    for (const each of [bob, cat, dan, eve, kim, away, full]) await tell(each, ann)
    await tell(ann, bob, cat, kim, away, full)
    const joiner = await replica('cat', kim, STILL)
    await tell(kim, joiner)

    async function agree() {
      const newest = survivors(entries)
      const puts = [...newest].filter(([, { intent }]) => intent.op === 'PUT')
      const expected = [
        Object.fromEntries(puts.map(([key, { intent }]) => [key, intent.value])),
        await rootOf(ann.db.address, newest),
      ]
      for (const each of [ann, bob, cat, away, full, joiner]) {
        expect([each.name, await stateOf(each), String((await each.db.snapshot()).root)]).toEqual([
          each.name,
          ...expected,
        ])
        expect(each.errors.filter(({ code }) => code === 'ERR_CORRUPT')).toEqual([])
      }
    }
    if ((await ann.db.compaction()).snapshots.length > 1) count('seals side by side')
    await agree()
    expect([await indexProblems(away.peer), await indexProblems(full.peer)]).toEqual([[], []])
    if (!erasing) expect((await full.db.compaction()).dropped).toBe(0)
    await ann.db.compact()
    await tell(ann, bob, cat, kim, away, full, joiner)
    await agree()
    expect((await ann.db.compaction()).erasure.complete).toBe(true)
  },
)

test('those runs had crashes, erasures, removed writers and seals side by side', () => {
  expect(Object.keys(tally).sort()).toEqual(['crash', 'denied', 'erasure', 'seals side by side'])
})
