import { isAddress, parseAddress } from '@hashloom/database'
import { encodeValue, hashBlock, hashToCid } from '@hashloom/entry'
import { HashloomError, LIMITS } from '@hashloom/interface'
import { counter, documents, events, feed, keyvalue } from '@hashloom/stores'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { craft, indexProblems, send, testPeer } from '#testing/databases.ts'
import { effort, mutations } from '#testing/effort.ts'
import { seed, seededBytes } from '#testing/random.ts'
import { collect } from '#testing/streams.ts'
import { decodeManifest } from '../src/manifest/manifest.ts'

/** Copies of `originals` with one to three bytes changed, dropped or added, or cut short. */
function* mutated(originals: readonly Uint8Array[], count: number): Generator<Uint8Array> {
  const random = new Uint32Array(seededBytes(4 * 100_003, seed).buffer)
  let at = 0
  const next = (bound: number) => ((random[at++ % random.length]! ^ Math.imul(at, 0x9e3779b1)) >>> 0) % bound
  for (let made = 0; made < count; made++) {
    const bytes = Array.from(originals[next(originals.length)]!)
    for (let edits = 1 + next(3); edits > 0; edits--) {
      const [kind, position] = [next(10), next(bytes.length + 1)]
      if (kind === 0) bytes.length = position
      else bytes.splice(position, kind === 1 ? 0 : 1, ...(kind === 2 ? [] : [next(kind < 6 ? 128 : 256)]))
    }
    yield Uint8Array.from(bytes)
  }
}

function outcome(parse: () => unknown): 'value' | 'error' {
  try {
    parse()
    return 'value'
  } catch (error) {
    if (error instanceof HashloomError) return 'error'
    throw error
  }
}

async function definitions() {
  const peer = await testPeer()
  const dbs = await Promise.all(
    ['ipfs', 'orbitdb', 'capabilities'].map((access) => peer.open(keyvalue, 'db', { access, meta: { a: [1] } })),
  )
  const blockAt = async (path: string) => peer.repository.blocks.get(hashToCid(path.split('/')[2]!))
  const manifests = await Promise.all(dbs.map(({ address }) => blockAt(address)))
  return { peer, dbs, manifests, lists: await Promise.all(dbs.map(({ access }) => blockAt(access.address))) }
}

describe('mutated input gives a value or a coded error', () => {
  test('addresses', async () => {
    const { address } = (await definitions()).dbs[0]!
    const forms = [address, `${address}/`, `/orbitdb/${hashToCid(parseAddress(address).hash)}`]
    const seen = new Set<string>()
    for (const bytes of mutated(
      forms.map((form) => Buffer.from(form)),
      mutations(5000),
    )) {
      const text = Buffer.from(bytes).toString()
      const result = outcome(() => hashToCid(parseAddress(text).hash))
      if (isAddress(text) !== (result === 'value')) expect.fail(`isAddress and parseAddress disagree on ${text}`)
      seen.add(result)
    }
    expect(seen.size).toBe(2)
  })

  test('manifests', async () => {
    const seen = new Set<string>()
    for (const bytes of mutated((await definitions()).manifests, mutations(5000)))
      seen.add(outcome(() => decodeManifest(bytes, 'address')))
    expect(seen.size).toBe(2)
  })

  test('whole databases, of which one that fails to open leaves nothing', async () => {
    const { peer, manifests, lists } = await definitions()
    const before = await peer.databases.list()
    const store = async (bytes: Uint8Array) => {
      const block = await hashBlock(bytes)
      await peer.repository.blocks.putMany([block])
      return block.hash
    }
    const seen = new Set<string>()
    let made = 0
    for (const bytes of mutated([...manifests, ...lists], effort(600, 30_000))) {
      const type = [undefined, 'ipfs', 'orbitdb', 'capabilities'][made++ % 4]
      const hash = await store(bytes)
      const manifest = type && encodeValue({ name: 'other', type: 'events', accessController: `/${type}/${hash}` })
      const address = `/orbitdb/${manifest ? await store(manifest) : hash}`
      const opened = await peer.databases
        .open(address, { unlisted: true })
        .catch((error) => (error instanceof HashloomError ? undefined : Promise.reject(error)))
      seen.add(typeof opened)
      await opened?.close()
    }
    expect([seen.size, await peer.databases.list()]).toEqual([2, before])
  })

  test('operations of any shape from an admitted writer stall no store type', async () => {
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 3 }),
      fc.record(
        {
          capability: fc.constantFrom('write', 'admin'),
          prefix: fc.jsonValue({ maxDepth: 0 }),
          grants: fc.jsonValue({ maxDepth: 1 }),
        },
        { requiredKeys: ['capability'] },
      ),
    )
    const operation = fc.record({
      op: fc.constantFrom('PUT', 'DEL', 'ADD', 'INC', 'GRANT', 'REVOKE', ''),
      key: fc.jsonValue({ maxDepth: 1 }),
      value,
    })
    for (const type of [events, feed, keyvalue, documents, counter]) {
      const peer = await testPeer()
      const indexes = { fields: ['capability', 'grants.length'], words: { words: ['prefix', '0'] } }
      // biome-ignore lint/suspicious/noExplicitAny: the reads differ by type
      const db: any = await peer.databases.open('db', { type, access: 'capabilities', indexes } as never)
      const watched = collect(db.watch())
      await db.log.ingest([peer.identity.bytes])
      for (const payload of fc.sample(operation, effort(100, 5000))) {
        const heads = await Promise.all((await db.heads()).map((hash: string) => db.entry(hash)))
        const { applied, refused } = await db.log.ingest([
          (await craft(peer.identity, db.address, heads, payload)).bytes,
        ])
        expect(applied).toBe(refused.length === 0 ? 1 : 0)
        if (refused.length > 0) expect(refused[0].reason).toContain('malformed grant or revocation')
      }
      await Promise.all([db.load(), db.access.grants(), db.all?.() ?? db.value()])
      expect(await indexProblems(peer)).toEqual([])
      await db.close()
      await watched
    }
  })
})

describe('at the limits', () => {
  test('the largest entry is written, staged and indexed, and one byte more is refused', async () => {
    const [db, other] = [await (await testPeer()).open(keyvalue, 'db'), await (await testPeer()).open(keyvalue, 'db')]
    await db.put('first', 0)
    const probe = (await db.entry(await db.put('k', new Uint8Array(100_000))))!
    // The next entry names one more ancestor, and the length of a signature varies by a few bytes.
    const room = LIMITS.blockSize - (probe.bytes.length - 100_000) - 51
    await expect(db.put('k', new Uint8Array(room + 8))).rejects.toMatchObject({ code: 'ERR_LIMIT' })
    const largest = (await db.entry(await db.put('k', new Uint8Array(room - 8))))!
    const identity = (await db.log.block(largest.identity))!
    expect(await other.log.ingest([identity, largest.bytes])).toMatchObject({ staged: [largest.hash] })
    await send(db, other)
    expect(await other.get('k')).toHaveLength(room - 8)
  })

  test('a name of 4,096 bytes is taken, and one more is refused', async () => {
    const { open } = await testPeer()
    await open(events, 'é'.repeat(2048))
    await expect(open(events, `${'é'.repeat(2048)}x`)).rejects.toMatchObject({ code: 'ERR_LIMIT' })
  })

  test('a small document cannot make an index huge', async () => {
    const peer = await testPeer()
    const db = await peer.open(documents, 'db', { indexes: { pair: ['items', 'text'] } })
    await db.put({ _id: 'k', items: Array.from({ length: 100_000 }, (_, n) => n), text: 'x'.repeat(1_000_000) })
    expect(await collect(db.find('pair', { eq: 0 }))).toHaveLength(1)
    expect((await collect(peer.repository.datastore.range())).length).toBeLessThan(100)
  })
})
