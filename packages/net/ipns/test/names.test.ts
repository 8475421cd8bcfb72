import { readFileSync } from 'node:fs'
import { createNames } from '@hashloom/ipns'
import { generateKey } from '@hashloom/keys'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { publicPath, withoutPublic } from '#testing/paths.ts'
import { signRecord, verifyRecord } from '../src/records.ts'
import { A, B, C, openNames, trustingRouter } from './fixture.ts'

const HOUR = 3_600_000

function fakeClock() {
  vi.useFakeTimers({ toFake: ['Date'] })
  onTestFinished(() => void vi.useRealTimers())
  return (milliseconds) => vi.setSystemTime(Date.now() + milliseconds)
}

async function pair(options = {}) {
  const routing = trustingRouter()
  const [owner, reader] = [
    await openNames({ network: { routing } }),
    await openNames({ network: { routing }, ...options }),
  ]
  return { routing, owner, reader }
}

describe.skipIf(withoutPublic)('the records of the gateway conformance suite', () => {
  test('each is valid, or not, as Kubo says, and holds what Kubo reads', async () => {
    const { records } = JSON.parse(readFileSync(publicPath('gateway-conformance', 'ipns-records.json'), 'utf8'))
    expect(records.length).toBeGreaterThan(10)
    for (const { file, name, valid, value, validity, ttlNanoseconds, signatureType } of records) {
      const { names } = await openNames()
      const bytes = readFileSync(publicPath('gateway-conformance', file))
      if (!valid) {
        await expect(names.put(name, bytes), file).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
        continue
      }
      const ttl = Number(ttlNanoseconds) / 1e6
      expect(await names.put(name, bytes), file).toMatchObject({
        value,
        validity,
        ttl,
        v1Compatible: signatureType !== 'V2',
      })
      expect(bytes.equals(await names.record(name))).toBe(true)
    }
  })
})

test.each(['ed25519', 'secp256k1', 'ecdsa', 'rsa'])('a record of an %s key resolves elsewhere', async (type) => {
  const { owner, reader } = await pair()
  const { id } = await owner.keys.generate('site', { type })
  const { name } = await owner.names.publish(`${A}/ends in a space `, { key: 'site' })
  for (const form of [name, id, `/ipns/${name}`, `ipns://${name}`]) {
    expect((await reader.names.resolve(`${form}/x`)).path).toBe(`${A}/ends in a space /x`)
  }
})

test('the sequence counts up when a record could not win otherwise, and concurrent publishing skips none', async () => {
  const advance = fakeClock()
  const { names } = await openNames()
  const sequence = async (...call) => (await names.publish(...call)).sequence
  expect(await sequence(A)).toBe(0n)
  advance(1000)
  expect([await sequence(A), await sequence(A, { lifetime: HOUR }), await sequence(B, { sequence: 10 })]).toEqual([
    0n,
    1n,
    10n,
  ])
  await expect(sequence(A, { sequence: 10 })).rejects.toMatchObject({ code: 'ERR_INVALID' })
  const all = await Promise.all([A, C, `${A}/x`].map((path) => sequence(path)))
  expect(all.sort()).toEqual([11n, 12n, 13n])
})

test('a key that has published elsewhere carries on from there', async () => {
  const { routing, owner, reader } = await pair()
  await owner.names.publish(A, { sequence: 7 })
  const second = await openNames({ network: { routing }, keys: owner.keys })
  const { name, sequence } = await second.names.publish(B)
  expect([sequence, (await reader.names.resolve(name)).path]).toEqual([8n, B])
})

test('the best valid record wins in any order, and an older one never takes its place', async () => {
  const { routing, owner, reader } = await pair()
  const old = await owner.names.publish(A)
  const { name } = await owner.names.publish(B)
  const foreign = await (await openNames()).names.publish(C, { sequence: 99 })
  const [[key, genuine]] = routing.records
  const all = [...genuine, foreign.bytes, new Uint8Array(20), new Uint8Array(20_000)]
  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(all, { minLength: all.length }), async (order) => {
      routing.records.set(key, order)
      expect((await (await openNames({ network: { routing }, keys: owner.keys })).names.resolve(name)).path).toBe(B)
    }),
    { numRuns: 20 },
  )
  await reader.names.resolve(name)
  routing.records.set(key, [old.bytes])
  expect((await reader.names.resolve(name, { noCache: true })).path).toBe(B)
  await expect(reader.names.put(name, old.bytes)).rejects.toMatchObject({ code: 'ERR_EXISTS' })
})

test('the network is asked once in a TTL, and an expired record resolves nowhere', async () => {
  const advance = fakeClock()
  const { routing, owner, reader } = await pair()
  const { name } = await owner.names.publish(A, { ttl: 60_000, lifetime: HOUR })
  routing.lookups = 0
  expect(await reader.names.resolve(name)).toEqual({ path: A, ttl: 60_000, validUntil: new Date(Date.now() + HOUR) })
  await owner.names.publish(B, { lifetime: HOUR })
  advance(59_000)
  expect(await reader.names.resolve(name)).toMatchObject({ path: A, ttl: 1000 })
  advance(1000)
  expect([(await reader.names.resolve(name)).path, routing.lookups]).toEqual([B, 2])
  advance(HOUR)
  for (const { names } of [owner, reader]) await expect(names.resolve(name)).rejects.toThrow('expired')
})

test('republishing renews what has expired, after a restart too, and keeps the rest of the record', async () => {
  const advance = fakeClock()
  const { routing, owner, reader } = await pair()
  const { name } = await owner.names.publish(A, { lifetime: HOUR, ttl: 1234, sequence: 3, v1Compatible: false })
  const foreign = await (await openNames()).names.publish(B, { lifetime: HOUR })
  await owner.names.put(foreign.name, foreign.bytes)
  advance(2 * HOUR)
  const restarted = createNames({ ...owner, network: { routing } })
  expect(await restarted.republish()).toMatchObject([
    { name, value: A, ttl: 1234, sequence: 3n, v1Compatible: false, validUntil: new Date(Date.now() + 48 * HOUR) },
  ])
  expect((await reader.names.resolve(name)).path).toBe(A)
})

test('a record that the network did not take is kept, and is sent again until it does', async () => {
  const routing = trustingRouter()
  const errors = []
  const { names } = await openNames({ network: { routing }, onError: (error) => errors.push(error) })
  routing.failure = new Error('no peers')
  await expect(names.publish(A)).rejects.toThrow(/stored here.*no peers/)
  errors.length = 0
  await names.keepPublished({ interval: 5 })
  await vi.waitFor(() => expect(errors.length).toBeGreaterThan(1), 60_000)
  routing.failure = undefined
  await vi.waitFor(() => expect(routing.records.size).toBe(1), 60_000)
})

test('a lookup ends at its timeout with what it has, and at the close', async () => {
  const { name, bytes } = await (await openNames()).names.publish(A)
  async function* getRecords() {
    yield bytes
    await new Promise(() => {})
  }
  const { names } = await openNames({ network: { routing: { getRecords } } })
  expect((await names.resolve(name, { recordCount: 1, timeout: 0 })).path).toBe(A)
  expect((await names.resolve(name, { noCache: true, timeout: 5 })).path).toBe(A)
  const endless = expect(names.resolve(name, { noCache: true, timeout: 0 })).rejects.toMatchObject({
    code: 'ERR_CLOSED',
  })
  await names.close()
  await endless
})

test('names lead through names, but not in circles', async () => {
  const { names, keys } = await openNames()
  await keys.generate('outer')
  const inner = await names.publish(`${A}/a`, { ttl: 5000 })
  const outer = await names.publish(`/ipns/${inner.name}/b`, { key: 'outer' })
  const resolved = await names.resolve(`${outer.name}/c`)
  expect([resolved.path, resolved.ttl <= 5000]).toEqual([`${A}/a/b/c`, true])
  expect((await names.resolve(outer.name, { recursive: false })).path).toBe(outer.value)
  await names.publish(`/ipns/${outer.name}`)
  await expect(names.resolve(outer.name)).rejects.toMatchObject({ code: 'ERR_LIMIT' })
})

test.each([{ ttl: -1 }, { lifetime: Number.NaN }, { sequence: 1.5 }, { sequence: 2n ** 64n }])(
  'the option %o is refused',
  async (options) => {
    await expect((await openNames()).names.publish(A, options)).rejects.toMatchObject({ code: 'ERR_INVALID' })
  },
)

test.each(['\ud83d', 'caf\udce9'])(
  'the name %j, which UTF-8 cannot hold, is not published as another',
  async (name) => {
    const { names } = await openNames()
    await expect(names.publish(`${A}/${name}`)).rejects.toMatchObject({ code: 'ERR_INVALID' })
    const published = await names.publish(`${A}/\ufffd`)
    expect((await names.resolve(published.name)).path).toBe(`${A}/\ufffd`)
  },
)

test('a record with an ECDSA key is valid for its own name alone, and only as it was signed', async () => {
  const [key, other] = [await generateKey({ type: 'ecdsa' }), await generateKey({ type: 'ecdsa' })]
  const fields = { value: '/ipfs/bafkqaaa', sequence: 1n, lifetime: 3_600_000, ttl: 0, v1Compatible: false }
  const { bytes } = await signRecord(key, fields)
  expect((await verifyRecord(key.id, bytes)).value).toBe(fields.value)
  const forged = await signRecord({ ...key, sign: other.sign }, fields)
  await expect(verifyRecord(other.id, bytes)).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
  await expect(verifyRecord(key.id, forged.bytes)).rejects.toMatchObject({ code: 'ERR_CORRUPT' })
})
