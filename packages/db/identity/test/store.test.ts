import { memoryDatastore } from '@hashloom/blockstore'
import { createEntry, entryVerifier } from '@hashloom/entry'
import { didKeyProvider, didKeyVerifier, identityResolver } from '@hashloom/identity'
import { type IdentityStore, openIdentityStore } from '@hashloom/identity/store'
import { openVault } from '@hashloom/keys/vault'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'

const open = async (datastore = memoryDatastore(), options = {}, passphrase?: string) =>
  openIdentityStore(await openVault(datastore, { passphrase }), options)

/** The id that another replica finds for an entry that `store` signs. */
async function authorOf(store: IdentityStore): Promise<string> {
  const signer = await store.signer()
  const entry = await createEntry(signer, { id: 'log', time: 1, payload: 1 })
  const verifier = entryVerifier(
    identityResolver({ get: async () => signer.bytes }, { identityProviders: [didKeyVerifier] }),
  )
  const [author] = await verifier.verify([entry], { id: 'log' }).finally(() => verifier.close())
  if (author instanceof Error) throw author
  return author!.id
}

test('openers of one vault, at once or later, get one identity', async () => {
  const datastore = memoryDatastore()
  const stores = [...(await Promise.all([open(datastore), open(datastore)])), await open(datastore)]
  expect(new Set(stores.map(({ hash }) => hash)).size).toBe(1)
  expect(await authorOf(stores[2]!)).toBe(stores[0]!.id)
})

test('a linked device signs for the same id with a key of its own, and cannot link another', async () => {
  const [first, second] = [await open(), await open()]
  await second.import(await first.link())
  expect([await authorOf(second), second.publicKey === first.publicKey]).toEqual([first.id, false])
  await expect(second.link()).rejects.toMatchObject({ code: 'ERR_DENIED' })
})

test('an import keeps the identity before it, and a store that is open elsewhere goes on with that one', async () => {
  const datastore = memoryDatastore()
  const [store, elsewhere, other] = [await open(datastore), await open(datastore), await open()]
  const { id, hash } = store
  await store.import(await other.export())
  expect([await authorOf(store), await authorOf(elsewhere)]).toEqual([other.id, id])
  await store.restore(hash)
  expect([await authorOf(store), await store.former()]).toMatchObject([id, [{ id: other.id }]])
  await expect(store.restore('nothing')).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
})

test('a copy without the root key does not displace the one that has it', async () => {
  const store = await open()
  const file = JSON.parse(await store.export())
  await store.import(JSON.stringify({ ...file, keys: file.keys.slice(0, 64) }))
  expect(JSON.parse(await store.export()).keys).toBe(file.keys)
})

test('an export that is damaged, or has the keys of another, changes nothing', async () => {
  const store = await open()
  const { hash } = store
  const [file, other] = [JSON.parse(await (await open()).export()), JSON.parse(await (await open()).export())]
  const damaged = [
    null,
    { ...file, format: 'other' },
    { ...file, keys: file.keys.slice(2) },
    { ...file, keys: other.keys },
    { ...file, keys: file.keys.slice(0, 64) + other.keys.slice(64) },
    { ...file, identity: { ...file.identity, id: other.identity.id } },
    { ...file, identity: { ...file.identity, id: '\ud800' } },
  ]
  for (const text of ['{', ...damaged.map((each) => JSON.stringify(each))]) {
    await expect(store.import(text), text).rejects.toMatchObject({ name: 'HashloomError' })
  }
  expect([store.hash, await store.former()]).toEqual([hash, []])
})

test('an encrypted export holds no key, and opens only with its passphrase', async () => {
  const [store, other] = [await open(), await open()]
  const text = await store.export({ passphrase: 'secret' })
  expect(text).not.toContain(JSON.parse(await store.export()).keys.slice(0, 16))
  for (const options of [{}, { passphrase: 'wrong' }]) {
    await expect(other.import(text, options)).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
  }
  await expect(store.export({ passphrase: 'a\ud800' })).rejects.toMatchObject({ code: 'ERR_INVALID' })
  await other.import(text, { passphrase: 'secret' })
  expect(other.hash).toBe(store.hash)
})

test("without the vault's passphrase the identity is known, and signs nothing", async () => {
  const datastore = memoryDatastore()
  const { id } = await open(datastore, {}, 'secret')
  const locked = await open(datastore)
  expect(locked.id).toBe(id)
  await expect(authorOf(locked)).rejects.toMatchObject({ code: 'ERR_DECRYPT' })
})

test('a provider is asked to sign once, and its identity cannot be replaced', async () => {
  const [datastore, did] = [memoryDatastore(), didKeyProvider(seededBytes(32))]
  let signatures = 0
  const signIdentity = (data: string) => {
    signatures++
    return did.signIdentity(data)
  }
  await open(datastore, { provider: { ...did, signIdentity } })
  const store = await open(datastore, { provider: { ...did, signIdentity } })
  expect([await authorOf(store), signatures]).toEqual([await did.getId(), 1])
  await expect(store.import(await (await open()).export())).rejects.toThrow('comes from a provider')
})
