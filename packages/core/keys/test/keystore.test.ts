import { memoryDatastore } from '@hashloom/blockstore'
import { createKeystore, generateKey, openVault } from '@hashloom/keys'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'

const open = async (datastore = memoryDatastore(), options = {}) => createKeystore(await openVault(datastore, options))
const names = async (keys) => (await keys.list()).map(({ name }) => name)
const fails = (promise, code) => expect(promise).rejects.toMatchObject({ code })

test('keys are made, renamed and removed', async () => {
  const keys = await open()
  const b = await keys.generate('b')
  await keys.generate('__proto__', { type: 'secp256k1' })
  expect(await names(keys)).toEqual(['self', '__proto__', 'b'])
  expect((await keys.info(b.id)).name).toBe('b')
  await fails(keys.generate('b'), 'ERR_EXISTS')
  await fails(keys.rename('b', '__proto__'), 'ERR_EXISTS')
  expect(await keys.rename('b', 'b')).toMatchObject({ id: b.id, overwritten: false })
  expect(await keys.rename('b', '__proto__', { force: true })).toMatchObject({ id: b.id, overwritten: true })
  await fails(keys.remove(['__proto__', 'absent']), 'ERR_NOT_FOUND')
  expect(await keys.remove('__proto__')).toMatchObject([{ id: b.id }])
  expect(await names(keys)).toEqual(['self'])
})

test('self changes only by rotation, which keeps the former key', async () => {
  const keys = await open()
  const before = await keys.info('self')
  for (const attempt of [keys.generate('self'), keys.remove('self'), keys.rename('self', 'x'), keys.generate('a\n')]) {
    await fails(attempt, 'ERR_INVALID')
  }
  const key = await generateKey()
  const config = { Identity: { PeerID: key.id, PrivKey: Buffer.from(key.toProtobuf()).toString('base64') } }
  await keys.rotate('old', { key: JSON.stringify(config) })
  await fails(keys.rotate('old'), 'ERR_EXISTS')
  expect((await keys.list()).map(({ id }) => id)).toEqual([key.id, before.id])
})

test('stores that share a datastore agree on self and lose no key', async () => {
  const datastore = memoryDatastore()
  const stores = await Promise.all([1, 2, 3, 4].map(() => open(datastore)))
  const selves = await Promise.all(stores.map((keys) => keys.info('self')))
  expect(new Set(selves.map(({ id }) => id)).size).toBe(1)
  const results = await Promise.allSettled(stores.flatMap((keys, n) => [keys.generate('same'), keys.generate(`k${n}`)]))
  expect(results.filter(({ status }) => status === 'rejected')).toHaveLength(3)
  expect(await names(stores[0])).toEqual(['self', 'k0', 'k1', 'k2', 'k3', 'same'])
})

test("a name cannot stand in for somebody's peer id", async () => {
  const [keys, other] = [await open(), await generateKey()]
  const impostor = await keys.generate(other.id)
  expect(await keys.verify(other.id, 'data', await keys.sign(impostor.id, 'data'))).toBe(false)
})

test('a passphrase hides the secrets, and can be changed and removed', async () => {
  const datastore = memoryDatastore()
  const secret = Buffer.from((await (await open(datastore)).get('self')).toRaw()).toString('hex')
  const readable = async () =>
    (await collect(datastore.range())).some(({ value }) => Buffer.from(value).includes(secret))
  expect(await readable()).toBe(true)
  const keys = await open(datastore, { passphrase: 'one' })
  await keys.generate('later')
  expect(await readable()).toBe(false)

  for (const locked of [await open(datastore), await open(datastore, { passphrase: 'wrong' })]) {
    expect(await names(locked)).toEqual(['self', 'later'])
    await fails(locked.sign('self', 'data'), 'ERR_DECRYPT')
    await fails(locked.generate('more'), 'ERR_DECRYPT')
    await fails(locked.setPassphrase('mine'), 'ERR_DECRYPT')
  }
  await keys.setPassphrase('two')
  await (await open(datastore, { passphrase: 'two' })).setPassphrase(undefined)
  expect(await readable()).toBe(true)
  expect(await keys.verify('later', 'data', await (await open(datastore)).sign('later', 'data'))).toBe(true)
})

test('a name or a new passphrase that has lost a character is refused, and nothing changes', async () => {
  const datastore = memoryDatastore()
  const keys = await open(datastore)
  await keys.generate('a\ufffd')
  const before = await collect(datastore.range())
  await expect(keys.generate('a\ud800')).rejects.toThrow('half a surrogate pair')
  await fails(keys.rename('a\ufffd', 'a\udc00'), 'ERR_INVALID')
  await fails(keys.get('a\ud800'), 'ERR_NOT_FOUND')
  for (const passphrase of ['a\ud800', Buffer.from('pä', 'latin1').toString()]) {
    await fails(keys.setPassphrase(passphrase), 'ERR_INVALID')
    await fails(open(datastore, { passphrase }), 'ERR_INVALID')
  }
  expect(await collect(datastore.range())).toEqual(before)
})
