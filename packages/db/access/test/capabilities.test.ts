import { passwordCipher } from '@hashloom/identity'
import type { Entry } from '@hashloom/interface'
import { events, keyvalue } from '@hashloom/stores'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { blocksOf, craft, indexProblems, send, testIdentity, testPeer } from '#testing/databases.ts'
import { collect } from '#testing/streams.ts'

async function team(...names: string[]) {
  const owner = (await testIdentity('owner')).id
  return Promise.all(
    ['owner', ...names].map(async (name) => {
      const peer = await testPeer(name)
      return Object.assign(await peer.open(keyvalue, 'team', { access: 'capabilities', write: [owner] }), {
        peer,
        id: peer.id,
      })
    }),
  )
}
const denied = { code: 'ERR_DENIED' }

test('owners grant admin, admins grant write, and a prefix bounds a writer', async () => {
  const [owner, admin, writer] = await team('admin', 'writer')
  await expect(writer!.put('a/1', 0)).rejects.toThrow("an owner can allow it with access.grant('write', id)")
  await owner!.access.grant('admin', admin!.id)
  await send(owner!, admin!)
  await expect(admin!.access.grant('admin', writer!.id)).rejects.toMatchObject(denied)
  await expect(admin!.access.revoke('write', owner!.id)).rejects.toThrow('cannot be revoked')
  await admin!.access.grant('write', writer!.id, { prefix: 'a/' })
  await send(admin!, writer!)
  await writer!.put('a/1', 1)
  await expect(
    writer!.putMany([
      ['a/2', 2],
      ['b', 3],
    ]),
  ).rejects.toMatchObject(denied)
  await expect(writer!.access.grant('write', '*')).rejects.toMatchObject(denied)
  await send(writer!, owner!)
  expect(await owner!.all()).toMatchObject([{ key: 'a/1' }])
  expect(await owner!.access.grants()).toContainEqual({ capability: 'write', id: writer!.id, prefix: 'a/' })
  expect(await owner!.access.capabilities()).toEqual({ owner: [owner!.id], admin: [admin!.id], write: [writer!.id] })
  await expect(owner!.access.revoke('write', 'nobody')).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  await expect(owner!.access.grant('read', writer!.id)).rejects.toMatchObject({ code: 'ERR_INVALID' })
})

test('a revoked writer keeps what the revoker had seen, and cannot back-date', async () => {
  const [owner, writer, witness] = await team('writer', 'witness')
  await owner!.access.grant('write', writer!.id)
  await send(owner!, writer!)
  await writer!.put('k', 'seen')
  await send(writer!, owner!)
  await owner!.access.revoke('write', writer!.id)
  await writer!.putMany([
    ['k', 'back-dated'],
    ['new', 1],
  ])

  const watched = collect(witness!.watch())
  const counted: boolean[] = []
  witness!.events.on('change', ({ counts }) => counted.push(counts))
  await send(writer!, witness!)
  await send(owner!, witness!)
  await send(witness!, writer!)
  expect(await writer!.all()).toMatchObject([{ key: 'k', value: 'seen' }])
  await expect(writer!.put('k', 'late')).rejects.toMatchObject(denied)
  await witness!.close()
  expect((await watched).map(({ key, value }) => `${key}=${value}`).slice(3)).toEqual(['k=seen', 'new=undefined'])
  expect(counted).toEqual([true, true, true, false, false])
})

test('a write counts again when the admin who revoked it turns out to have been revoked', async () => {
  const [owner, admin, writer] = await team('admin', 'writer')
  await owner!.access.grant('admin', admin!.id)
  await owner!.access.grant('write', writer!.id)
  await Promise.all([send(owner!, admin!), send(owner!, writer!)])
  await Promise.all([
    writer!.put('k', 1),
    admin!.access.revoke('write', writer!.id),
    owner!.access.revoke('admin', admin!.id),
  ])
  await send(admin!, writer!)
  expect(await writer!.get('k')).toBeUndefined()
  await send(owner!, writer!)
  expect(await writer!.get('k')).toBe(1)
})

test('a grant made beside a revocation survives it', async () => {
  const [owner, admin, writer] = await team('admin', 'writer')
  await owner!.access.grant('admin', admin!.id)
  await owner!.access.grant('write', writer!.id)
  await send(owner!, admin!)
  await Promise.all([owner!.access.revoke('write', writer!.id), admin!.access.grant('write', writer!.id)])
  await Promise.all([send(owner!, writer!), send(admin!, writer!)])
  await writer!.put('k', 1)
  expect(await writer!.get('k')).toBe(1)
})

test('a write reads no block, and a revocation only those that it affects', async () => {
  const [owner, writer, other] = await team('writer', 'other')
  await owner!.access.grant('write', writer!.id)
  await owner!.access.grant('write', other!.id)
  await send(owner!, writer!)
  await writer!.putMany(Array.from({ length: 200 }, (_, n) => [`old ${n}`, n]))
  await Promise.all([send(writer!, owner!), send(writer!, other!)])
  await other!.putMany(Array.from({ length: 100 }, (_, n) => [`other ${n}`, n]))
  await send(other!, writer!)
  await owner!.access.revoke('write', writer!.id)
  const revocation = await blocksOf(owner!, await writer!.heads().then(() => collect(writer!.log.since([]))))
  const get = vi.spyOn(writer!.peer.repository.blocks, 'get')
  await writer!.putMany([
    ['x', 1],
    ['y', 2],
  ])
  expect(get).not.toHaveBeenCalled()
  await writer!.log.ingest(revocation)
  expect(get.mock.calls.length).toBeLessThanOrEqual(4)
  expect(await writer!.all()).toHaveLength(300)
})

test('a grant that is encrypted anew under another hash does not outlive its revocation', async () => {
  const [owner, writer] = [await testPeer('owner'), await testIdentity('writer')]
  const encryption = { replication: passwordCipher('shared') }
  const db = await owner.open(events, 'db', { access: 'capabilities', encryption })
  const grant = (await db.entry(await db.access.grant('write', writer.id)))!
  await db.access.revoke('write', writer.id)
  const copy = await craft(owner.identity, db.address, [], grant.operation, { encryption })
  const entry = await craft(writer, db.address, [copy], { op: 'ADD', key: null, value: 1 }, { encryption })
  expect(await db.log.ingest([writer.bytes, copy.bytes, entry.bytes])).toMatchObject({ applied: 2 })
  expect(await db.all()).toEqual([])
})

/** The rules as the manual words them, over explicit sets of ancestors. */
interface Fact {
  entry: Entry
  author: number
  ancestors: Set<Fact>
  kind: 'put' | 'grant' | 'revoke'
  key: string
  grantee?: number | '*'
  capability?: string
  cancels?: Fact[]
}

function modelState(facts: Fact[], owners: number): Record<string, unknown> {
  const grantsTo = (fact: Fact) =>
    [...fact.ancestors].filter(({ kind, grantee }) => kind === 'grant' && (grantee === fact.author || grantee === '*'))
  const holds = (fact: Fact, covers: (grant: Fact) => boolean): boolean =>
    fact.author < owners ||
    grantsTo(fact).some(
      (grant) =>
        covers(grant) &&
        counts(grant) &&
        facts.every((other) => !other.cancels?.includes(grant) || other.ancestors.has(fact) || !counts(other)),
    )
  const counts = (fact: Fact): boolean => {
    if (fact.kind === 'put')
      return holds(fact, (grant) => grant.capability === 'admin' || fact.key.startsWith(grant.key))
    return fact.capability === 'admin' ? fact.author < owners : holds(fact, (grant) => grant.capability === 'admin')
  }
  const order = ({ entry: a }: Fact, { entry: b }: Fact) =>
    a.clock.time - b.clock.time || (a.clock.id + a.hash < b.clock.id + b.hash ? -1 : 1)
  const puts = facts.filter((fact) => fact.kind === 'put' && counts(fact)).sort(order)
  return Object.fromEntries(puts.map(({ key, entry }) => [key, entry.hash]))
}

test('any history, in any order of delivery, gives the state of a simple model and of a rebuilt index', async () => {
  const identities = await Promise.all([...'01234'].map((name) => testIdentity(name)))
  const step = fc.record({
    author: fc.nat(99),
    kind: fc.constantFrom('put', 'put', 'put', 'grant', 'grant', 'revoke', 'revoke'),
    sees: fc.array(fc.nat(3), { maxLength: 2 }),
    pick: fc.nat(999),
    key: fc.constantFrom('a', 'ab', 'b', 'c', 'd', 'e'),
  })
  const seen = { refused: 0, uncounted: 0, flips: 0 }
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 2, max: 5 }),
      fc.array(step, { minLength: 25, maxLength: 45 }),
      fc.infiniteStream(fc.nat(9999), { noHistory: true }),
      async (writers, steps, random) => {
        const next = (bound: number) => random.next().value % bound
        const owners = writers > 3 ? 1 + next(2) : 1
        const options = { access: 'capabilities', write: identities.slice(0, owners).map(({ id }) => id) }
        const peers = [await testPeer('x'), await testPeer('y')]
        const replicas = await Promise.all(peers.map((peer) => peer.open(keyvalue, 'db', options)))
        const facts: Fact[] = []
        const refused: Entry[] = []
        for (const [index, { sees, pick, key, ...step }] of steps.entries()) {
          const author = index < 2 ? 0 : step.author % writers
          const own = facts.findLast((fact) => fact.author === author)
          const parents = [
            ...new Set([own, ...sees.map((back) => facts.at(-1 - back))].filter((fact) => fact !== undefined)),
          ]
          const ancestors = new Set(parents.flatMap((parent) => [parent, ...parent.ancestors]))
          const grants = [...ancestors].filter(({ kind }) => kind === 'grant')
          const kind = index < 2 ? 'grant' : step.kind === 'revoke' && grants.length === 0 ? 'put' : step.kind
          const target = kind === 'revoke' ? grants[pick % grants.length] : undefined
          const capability = target?.capability ?? (pick % 3 === 0 ? 'admin' : 'write')
          const grantee =
            target?.grantee ?? (pick % 13 === 1 && capability === 'write' ? '*' : 1 + ((pick >> 2) % (writers - 1)))
          const prefix = capability === 'write' && pick % 5 === 0 ? key : ''
          const id = grantee === '*' ? '*' : identities[grantee]!.id
          const payload = {
            put: { op: 'PUT', key, value: index },
            grant: { op: 'GRANT', key: id, value: { capability, prefix, index } },
            revoke: { op: 'REVOKE', key: id, value: { capability, grants: [target?.entry.hash], index } },
          }[kind]
          const entry = await craft(
            identities[author]!,
            replicas[0]!.address,
            parents.map(({ entry }) => entry),
            payload,
          )
          const admitted = author < owners || grants.some((grant) => grant.grantee === author || grant.grantee === '*')
          if (!admitted) refused.push(entry)
          else
            facts.push({
              entry,
              author,
              ancestors,
              kind,
              key: kind === 'put' ? key : prefix,
              grantee,
              capability,
              cancels: target && [target],
            })
        }

        const stateOf = async (db: Pick<(typeof replicas)[0], 'all'>) =>
          Object.fromEntries((await db.all()).map(({ key, hash }) => [key, hash]))
        const expected = modelState(facts, owners)
        for (const db of replicas) {
          db.events.on('change', ({ counts }) => counts || seen.flips++)
          const blocks = [...identities, ...refused, ...facts.map(({ entry }) => entry)].map(({ bytes }) => bytes)
          const pending = [...blocks, ...blocks.filter(() => next(4) === 0)]
          while (pending.length > 0) {
            await db.log.ingest(
              Array.from(
                { length: Math.min(pending.length, 1 + next(4)) },
                () => pending.splice(next(pending.length), 1)[0]!,
              ),
            )
          }
          expect(await db.log.stat()).toMatchObject({ length: facts.length, staged: 0 })
          expect(await stateOf(db)).toEqual(expected)
          expect(await indexProblems(peers[replicas.indexOf(db)]!)).toEqual([])
        }
        const head = facts[next(facts.length)]!
        expect(await stateOf(replicas[0]!.at([head.entry.hash]))).toEqual(modelState([head, ...head.ancestors], owners))
        await replicas[0]!.rebuild()
        expect(await stateOf(replicas[0]!)).toEqual(expected)
        expect(await replicas[0]!.access.grants()).toEqual(await replicas[1]!.access.grants())
        seen.refused += refused.length
        seen.uncounted += Number(JSON.stringify(expected) !== JSON.stringify(modelState(facts, writers)))
        await Promise.all(peers.map(({ databases }) => databases.close()))
      },
    ),
    { numRuns: Number(process.env.HASHLOOM_RUNS ?? 40) },
  )
  // The histories must reach the cases that make the rules matter.
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5)
})
