import { passwordCipher } from '@hashloom/identity'
import { keyvalue } from '@hashloom/stores'
import { describe, expect, test } from 'vitest'
import { send, testPeer } from '#testing/databases.ts'
import {
  hexBytes,
  type IdentityRecord,
  identityRecords,
  putVectorBlocks,
  reviveValue,
  vectorIdentity,
} from '#testing/orbitdb-vectors.ts'
import { fixtureJson } from '#testing/paths.ts'
import { collect } from '#testing/streams.ts'

// biome-ignore lint/suspicious/noExplicitAny: the vectors are described in their README
type Vector = any
const vector = (...path: string[]): Vector => fixtureJson('orbitdb', ...path)
const identities = Object.fromEntries(identityRecords().map(({ hash, bytes }) => [hash, bytes]))
const peerOf = async (writer: string | IdentityRecord) => testPeer(await vectorIdentity(writer))

function write(db: Vector, { op, key, value }: Vector): Promise<string> {
  if (op === 'ADD') return db.add(value)
  if (op === 'DEL') return db.del(key)
  return db.type === 'documents' ? db.put(value) : db.put(key, value)
}

test('each manifest has the address and the blocks that OrbitDB gives it', async () => {
  for (const { input, address, accessControllerAddress, blocks } of vector('manifests.json').manifests) {
    const { databases } = await peerOf(input.creator)
    const options = { type: input.type, access: input.accessController, write: input.write, meta: input.meta }
    expect(await databases.address(input.name, options)).toBe(address)
    expect(await databases.list()).toEqual([])
    const db = await databases.open(input.name, options)
    expect([db.address, db.access.address, db.meta]).toEqual([address, accessControllerAddress, input.meta])
    for (const [hash, hex] of Object.entries<string>(blocks)) {
      if (!hex.startsWith('a4626964')) expect(await db.log.block(hash)).toEqual(hexBytes(hex))
    }
  }
})

test('the same writes give the same entries', async () => {
  for (const { name, address, blocks, entries, referencesCount } of vector('entries.json').logs) {
    const { databases, repository } = await peerOf('alice')
    await putVectorBlocks(repository.blocks, blocks)
    const db = await databases.open(address, { referencesCount, ...(name === 'index-by' && { indexBy: 'slug' }) })
    for (const { input, hash, bytes } of entries) {
      expect(await write(db, reviveValue(input.payload))).toBe(hash)
      expect(await db.log.block(hash)).toEqual(hexBytes(bytes))
    }
  }
})

describe.each(['events', 'keyvalue', 'keyvalue-small', 'documents'])('the history %s', (file) => {
  const history = vector('histories', `${file}.json`)

  async function expectState(db: Vector) {
    expect(await db.heads()).toEqual(history.expected.heads)
    expect((await collect<Vector>(db.log.byTime())).map(({ hash }) => hash)).toEqual(history.expected.order)
    expect(await db.all()).toEqual(reviveValue(history.expected.all))
    if (db.type === 'events') return
    for (const [key, value] of Object.entries(history.expected.state)) expect(await db.get(key)).toEqual(value)
  }

  test('is made again hash for hash', async () => {
    const options = { type: history.type, write: history.writers.map(({ identity }: Vector) => identity.id) }
    const replicas: Vector = {}
    for (const writer of history.writers) {
      replicas[writer.name] = await (await peerOf(writer)).databases.open(history.name, options)
    }
    for (const step of history.steps) {
      const db = replicas[step.writer]
      if (step.append) expect(await write(db, reviveValue(step.append))).toBe(step.hash)
      else expect(await send(replicas[step.mergeFrom], db).then(() => db.heads())).toEqual(step.heads)
    }
    for (const db of Object.values(replicas)) await expectState(db)
  })

  test('is merged from its blocks, and rebuilt', async () => {
    const { databases, repository } = await testPeer()
    await putVectorBlocks(repository.blocks, history.blocks)
    const db = await databases.open(history.address)
    await db.merge(history.expected.heads)
    await expectState(db)
    await db.rebuild()
    await expectState(db)
  })
})

describe('a received entry', () => {
  const { address, parent, blocks, cases } = vector('received.json')
  const reasons: Record<string, RegExp> = {
    'other log id': /belongs to the log/,
    'payload changed after signing': /signature that does not verify/,
    'writer not in the write list': /may not write/,
    'high-S signature': /signature that does not verify/,
    'compact (non-DER) signature': /not DER/,
    'upper-case hex signature': /lower-case hex/,
    'uncompressed key': /not a compressed point/,
    'key does not belong to the named identity, signer not in the write list': /not that of its identity/,
    'identity replaced by that of another listed writer': /not that of its identity/,
    'extra unsigned field': /unknown field|is not an entry/,
    'clock id differs from key': /clock id that differs/,
    'clock time below the parent': /clock time/,
    'clock time far ahead': /clock time/,
    'clock time is a string': /clock time/,
    'v is 3': /version/,
    'null payload': /null payload/,
    'map keys not in canonical order': /order|canonical/,
  }

  test.each<Vector>(cases)('$name', async ({ name, conforming, bytes, hash, getAfterwards }) => {
    const peer = await testPeer()
    await putVectorBlocks(peer.repository.blocks, { ...blocks, [hash]: bytes })
    const db = await peer.open(keyvalue, address)
    await db.merge([parent.hash ?? parent])
    if (conforming) await db.merge([hash])
    else await expect(db.merge([hash])).rejects.toThrow(reasons[name]!)
    expect(await db.heads()).toEqual([conforming ? hash : (parent.hash ?? parent)])
    expect(await db.get('k')).toBe(conforming ? getAfterwards : 'parent')
    if (!conforming) expect(await db.log.lookup(hash)).toMatchObject({ reason: expect.stringMatching(reasons[name]!) })
  })
})

test('entries with the same clock give one state in both orders', async () => {
  const { address, blocks, entries } = vector('same-clock.json')
  const winner = entries.toSorted((a: Vector, b: Vector) => (a.hash < b.hash ? 1 : -1))[0]
  for (const order of [entries, entries.toReversed()]) {
    const peer = await testPeer()
    await putVectorBlocks(peer.repository.blocks, { ...identities, ...blocks })
    const db = await peer.open(keyvalue, address)
    for (const { bytes } of order) await db.log.ingest([hexBytes(bytes)])
    expect(await db.heads()).toHaveLength(2)
    expect(await db.get(winner.input.payload.key)).toBe(winner.input.payload.value)
  }
})

test("the orbitdb controller writes the list's entries as OrbitDB does", async () => {
  const { address, blocks, steps } = vector('access-orbitdb.json')
  const peer = await peerOf('alice')
  await putVectorBlocks(peer.repository.blocks, blocks)
  const { access }: Vector = await peer.databases.open(address)
  for (const { call, capability, id, entry, capabilities } of steps) {
    // OrbitDB answers the revocation of a root member with an entry that changes nothing. Here it is an error.
    if (id === peer.id) await expect(access[call](capability, id)).rejects.toMatchObject({ code: 'ERR_DENIED' })
    else expect(await access[call](capability, id)).toBe(entry.hash)
    expect(await access.capabilities()).toEqual(capabilities)
  }
})

test('what @orbitdb/simple-encryption wrote is read', async () => {
  for (const { passwords, address, blocks, entry } of vector('encrypted.json').cases) {
    const peer = await testPeer()
    await putVectorBlocks(peer.repository.blocks, { ...identities, ...blocks, [entry.hash]: entry.bytes })
    const encryption = Object.fromEntries(
      Object.entries<string>(passwords).map(([hook, password]) => [hook, passwordCipher(password)]),
    )
    const db: Vector = await peer.databases.open(address, { encryption })
    await db.merge([entry.hash])
    expect(await db.all()).toMatchObject([{ hash: entry.hash, value: reviveValue(entry.input.payload.value) }])
  }
})
