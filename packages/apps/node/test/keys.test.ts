import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { memoryDatastore } from '@hashloom/blockstore'
import { createIdentity, didKeyProvider, verifyIdentity } from '@hashloom/identity'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { hexBytes, identityRecords } from '#testing/orbitdb-vectors.ts'
import { seededBytes } from '#testing/random.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

async function open(options = {}) {
  const node = await createNode(options)
  onTestFinished(() => node.close())
  return node
}
const fails = (promise, code) => expect(promise).rejects.toMatchObject({ code })

test('the identity and the keys outlive a restart, in files that only the user can read', async () => {
  const directory = join(temporaryDirectory(), 'data')
  const first = await open({ directory })
  const before = [first.identity.hash, (await first.keys.info('self')).id]
  await first.close()
  await fails(first.keys.list(), 'ERR_CLOSED')
  const second = await open({ directory })
  expect([(await second.identity.signer()).hash, (await second.keys.info('self')).id]).toEqual(before)
  for (const name of readdirSync(directory, { recursive: true })) {
    const stat = statSync(join(directory, name))
    if (stat.isFile() && stat.size > 100) expect([name, stat.mode & 0o077]).toEqual([name, 0])
  }
})

test('nodes that start together on an empty store get one identity', async () => {
  const datastore = memoryDatastore()
  const nodes = await Promise.all([1, 2, 3].map(() => open({ datastore })))
  expect(new Set(nodes.map(({ identity }) => identity.hash)).size).toBe(1)
})

test('an export restores the identity, and the replaced one can be brought back', async () => {
  const [a, b] = [await open(), await open()]
  const own = b.identity.hash
  const backup = await a.identity.export({ passphrase: 'p' })
  await fails(b.identity.import(backup), 'ERR_DECRYPT')
  await b.identity.import(backup, { passphrase: 'p' })
  expect((await b.identity.signer()).hash).toBe(a.identity.hash)
  expect(await b.identity.former()).toMatchObject([{ hash: own }])
  await b.identity.restore(own)
  expect((await b.identity.signer()).hash).toBe(own)
})

test('an export that is damaged changes nothing', async () => {
  const [a, b] = [await open(), await open()]
  const [mine, other] = [JSON.parse(await a.identity.export()), JSON.parse(await b.identity.export())]
  const mixed = mine.keys.slice(0, 64) + other.keys.slice(64)
  const files = [{ ...mine, keys: other.keys }, { ...mine, keys: mixed }, { ...mine, keys: '00' }, {}, null]
  for (const text of [...files.map((file) => JSON.stringify(file)), 'junk']) {
    await fails(b.identity.import(text), 'ERR_INVALID')
  }
  expect(await b.identity.former()).toEqual([])
})

test('a linked device has the same id and a key of its own, and cannot link others', async () => {
  const [laptop, phone] = [await open(), await open()]
  await phone.identity.import(await laptop.identity.link())
  const { address } = await laptop.keyvalue('mine')
  const db = await phone.keyvalue('mine')
  expect([db.address, (await db.log.get(await db.put('k', 1))).author]).toEqual([address, laptop.identity.id])
  await verifyIdentity(await phone.identity.signer())
  expect(phone.identity.id).toBe(laptop.identity.id)
  expect(phone.identity.publicKey).not.toBe(laptop.identity.publicKey)
  await fails(phone.identity.link(), 'ERR_DENIED')
})

test("two raw keys give OrbitDB's identity", async () => {
  const [node, [alice]] = [await open(), identityRecords()]
  await node.identity.import({ rootKey: hexBytes(alice.rootPrivateKey), signingKey: hexBytes(alice.signingPrivateKey) })
  expect(node.identity.hash).toBe(alice.hash)
})

test('a provider is asked to sign once, and a whole identity is used as it is', async () => {
  const datastore = memoryDatastore()
  const provider = didKeyProvider(seededBytes(32))
  const sign = vi.spyOn(provider, 'signIdentity')
  const [first, second] = [await open({ datastore, identity: provider }), await open({ datastore, identity: provider })]
  expect(second.identity).toMatchObject({ id: await provider.getId(), hash: first.identity.hash })
  expect(sign).toHaveBeenCalledOnce()
  const identity = await createIdentity()
  expect(await (await open({ identity })).identity.signer()).toBe(identity)
  await fails(createNode({ identity: 'alice' }), 'ERR_INVALID')
})

test('without its passphrase a node knows its id and signs nothing', async () => {
  const keystore = memoryDatastore()
  const { identity } = await open({ keystore, passphrase: 'p' })
  const locked = await open({ keystore })
  expect(locked.identity.id).toBe(identity.id)
  await fails((await locked.keyvalue('read only')).put('k', 1), 'ERR_DECRYPT')
})
