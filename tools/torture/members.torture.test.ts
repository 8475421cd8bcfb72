import { expect, test } from 'vitest'
import { INSIDE } from '../../packages/db/members/src/controller.ts'
import { epochsWithin, opens } from '../../packages/db/members/test/hostile.ts'
import { replicaAt, STILL } from '../../packages/db/members/test/team.ts'
import { createWorld } from '../../packages/db/members/test/world.ts'
import { checkInvitations } from '../../packages/db/members/test/world-invitations.ts'
import { indexProblems, testPeer } from '../testing/databases.ts'
import { effort } from '../testing/effort.ts'
import { seed } from '../testing/random.ts'

const WORLDS = Number(process.env.HASHLOOM_WORLDS ?? effort(2, 150))
const tally = {}
const count = (what, by = 1) => (tally[what] = (tally[what] ?? 0) + by)

/** The log as plain sets, with all copies of an entry taken for one. */
async function factsOf(db) {
  const [byHash, byDigest] = [new Map(), new Map()]
  for (const { hash, digest, next, author, clock, operation } of await db.log.values()) {
    const ancestors = new Set(next.flatMap((parent) => [byHash.get(parent), ...byHash.get(parent).ancestors]))
    const fact = byDigest.get(digest) ?? { ...operation, author, writer: clock.id, ancestors, hashes: [] }
    fact.hashes.push(hash)
    byDigest.set(digest, fact)
    byHash.set(hash, fact)
  }
  return { byHash, all: [...byDigest.values()] }
}

const beside = (a, b) => !a.ancestors.has(b) && !b.ancestors.has(a)

/** Whether a write counts, where that follows from an owner's word alone. Undefined if it takes more than that to say. */
function plainVerdict(write, fact, all, { devices }) {
  const isRoot = (key) => devices.some(({ publicKey, device }) => publicKey === key && device === '')
  const owns = (id, at) =>
    id === devices[0].id ||
    all.some((f) => f.op === 'GRANT' && f.key === id && f.value.role === 'owner' && at.ancestors.has(f))
  const byOwner = (act) => isRoot(act.writer) && owns(act.author, act)
  const about = all.filter(({ op, key }) => key === write.id && ['GRANT', 'REMOVE', 'DROP'].includes(op))
  const hits = (act) => act.op !== 'DROP' || act.value.publicKey === write.publicKey
  const unseen = about.filter((act) => hits(act) && beside(act, fact))
  if (unseen.some((act) => act.op === 'DROP' && byOwner(act))) return false
  if (owns(write.id, fact)) return unseen.some(({ op }) => op === 'DROP') ? undefined : true
  if (unseen.some((act) => act.op === 'REMOVE' && byOwner(act))) return false
  const earlier = about.filter((act) => hits(act) && fact.ancestors.has(act))
  if (![...earlier, ...unseen].every((act) => act.op === 'GRANT' && byOwner(act))) return undefined
  const inForce = [...earlier.filter((grant) => !earlier.some((later) => later.ancestors.has(grant))), ...unseen]
  if (inForce.some(({ value }) => /keeper|reader/.test(value.role))) return false
  if (!inForce.some(({ value }) => value.prefix)) return true
  return write.honest && !unseen.some(({ value }) => value.prefix) ? true : undefined
}

test.each(Array.from({ length: WORLDS }, (_, index) => `${seed} ${index}`))(
  'under partitions and misbehaviour, members converge, readers read all, and the removed read nothing new (%s)',
  async (label) => {
    const world = await createWorld(`members ${label}`)
    const { address, devices, writes, leaks } = world
    await world.run(effort(70, 120))
    await world.heal()
    const [founder] = devices
    const { byHash, all } = await factsOf(founder.db)
    const members = await founder.db.members.list()
    const reads = (list, { publicKey }) =>
      list.some(
        ({ role, devices, unconfirmed }) =>
          role !== 'keeper' && devices.includes(publicKey) && !unconfirmed?.includes(publicKey),
      )

    const { store } = founder.db.members[INSIDE].session
    const ciphertextOf = async (hash) => (await store.log.get(hash)).ciphertext
    // A key with bad wraps is lost once all who truly had it are removed.
    const crooked = devices.flatMap(({ made }) => made)
    const owed = []
    for (const write of writes) {
      if (reads(members, write) || !opens(crooked, await ciphertextOf(write.hash))) owed.push(write)
    }

    // All converge, and so do a replica that gets everything at once and an index that is made again.
    const late = { ...founder, peer: await testPeer(founder.identity) }
    late.db = await replicaAt(late.peer, founder.db, STILL)
    await world.deliver(founder, late)
    const state = await founder.db.all()
    const keyless = (list) => list.map(({ prefix, ...member }) => member)
    for (const device of [...devices, late]) {
      expect(await device.db.heads()).toEqual(await founder.db.heads())
      expect(keyless(await device.db.members.list())).toEqual(keyless(members))
      if (!reads(members, device)) continue
      expect(await device.db.members.list()).toEqual(members)
      expect(await device.db.all()).toEqual(state)
      for (const { hash, operation } of owed) expect((await device.db.entry(hash)).operation).toEqual(operation)
    }
    const [checked] = world.shuffled(devices)
    expect(await indexProblems(checked.peer)).toEqual([])
    await founder.db.rebuild()
    expect(await founder.db.all()).toEqual(state)

    // What counts is what the rules say, and each author is told of the rest.
    for (const write of writes) {
      const fact = byHash.get(write.hash)
      const counting = (await Promise.all(fact.hashes.map((hash) => store.entry(hash)))).filter(Boolean)
      expect(counting.length).toBeLessThan(2)
      const verdict = fact.hashes.length === 1 ? plainVerdict(write, fact, all, world) : undefined
      const readable = (await founder.db.entry(write.hash)).operation !== undefined
      count(`verdict ${verdict}`)
      if (verdict !== undefined && readable) expect(counting.length === 1, write.hash).toBe(verdict)
      if (counting.length > 0 || !readable || fact.hashes.length > 1) continue
      const author = devices.find(({ publicKey }) => publicKey === write.publicKey)
      if (members.some(({ id, role }) => id === author.id && role === 'keeper') && !write.honest) continue
      expect(await author.db.members.voided()).toContainEqual(expect.objectContaining({ operation: write.operation }))
      count('void')
    }

    // With every block, a device opens nothing that was written by somebody who had seen it removed.
    for (const device of devices) {
      const epochs = await epochsWithin(device.identity, address, all, device.made)
      for (const write of writes.filter(({ honest, members }) => honest && !reads(members, device))) {
        const fact = byHash.get(write.hash)
        const theirs = all.filter(({ key }) => key === device.id)
        const removals = theirs.filter(
          ({ op, value }) => op === 'REMOVE' || (op === 'DROP' && value.publicKey === device.publicKey),
        )
        const seen = removals.filter((removal) => fact.ancestors.has(removal))
        // Unless somebody who knew of the removal has let it back in, or an owner has outranked it, or a member gave it the key.
        const readmits = ({ op, value, ancestors }) =>
          (op === 'GRANT' || op === 'DEVICE') &&
          (/admin|owner/.test(value.role) ||
            seen.every(({ author }) => removals.some((other) => other.author === author && ancestors.has(other))))
        const leaked = leaks.some(({ hash, to }) => to === device && !fact.ancestors.has(byHash.get(hash)))
        if (
          seen.length === 0 ||
          leaked ||
          theirs.some((act) => !seen.every((r) => r.ancestors.has(act)) && readmits(act))
        )
          continue
        expect(opens(epochs, await ciphertextOf(write.hash)), write.hash).toBe(false)
        count('shut out')
      }
      for (const { hash } of reads(members, device) ? owed : []) {
        expect(opens(epochs, await ciphertextOf(hash))).toBe(true)
      }
    }
    await checkInvitations(world, all, count)
    for (const [what, times] of Object.entries(world.tally)) count(what, times)
    count('asks', all.filter(({ op }) => op === 'ASK').length)
  },
)

test('those worlds have met each case', () => {
  if (process.env.HASHLOOM_WORLDS) console.log(tally)
  const cases = ['put', 'add', 'setRole', 'remove', 'invite', 'verdict true', 'shut out']
  for (const name of cases) expect(tally[name], name).toBeGreaterThan(0)
})
