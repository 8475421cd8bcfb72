import { expect, test } from 'vitest'
import { codeOf, nodes, until } from './nodes.ts'

const namesOf = async (node) => (await node.databases.list()).map(({ name }) => name)

test("one text gives a device the person's databases, open or not, and later ones in both directions", async () => {
  const { start, founded } = nodes()
  const [laptop, phone, ben] = [await founded(), await start('phone'), await start('ben')]
  await laptop.db.close()
  const fetched = await phone.devices.accept(await laptop.node.devices.link({ name: 'phone' }))
  expect(fetched).toEqual({ databases: [laptop.db.address], problem: undefined })
  const team = await phone.keyvalue('team', { access: 'members' })
  expect([phone.identity.id, team.address, await team.get('greeting')]).toEqual([
    laptop.node.identity.id,
    laptop.db.address,
    'hello',
  ])

  await (await laptop.node.keyvalue('later', { access: 'members' })).put('a', 1)
  await until(async () => expect(await namesOf(phone)).toEqual(['later', 'team']))
  await until(async () => expect(await (await phone.open('later')).get('a')).toBe(1))

  const bens = await ben.keyvalue('bens', { access: 'members' })
  await bens.put('b', 2)
  await phone.join(await bens.members.invite())
  await until(async () => expect((await bens.members.list())[1].devices).toHaveLength(2))
  await until(async () => expect(await (await laptop.node.open(bens.address)).get('b')).toBe(2))
  expect(await laptop.node.devices.list()).toMatchObject([
    { own: true, holdsRoot: true, databases: { length: 3 } },
    { publicKey: phone.identity.publicKey, name: 'phone', holdsRoot: false, state: 'active', databases: { length: 3 } },
  ])
  expect(await codeOf(phone.devices.link())).toBe('ERR_DENIED')
  expect(await codeOf(phone.devices.recoveryText())).toBe('ERR_DENIED')
  expect(await codeOf(ben.devices.accept(await laptop.node.devices.link()))).toBe('ERR_EXISTS')
})

test('a device gets a later database from a keeper, but none that a stranger has put its card in', async () => {
  const { start, enter, founded } = nodes()
  const ann = await founded()
  const keeper = await enter('keeper', ann.db, { role: 'keeper' })
  const phone = await start('phone')
  await phone.devices.accept(await ann.node.devices.link())
  const stranger = await (await start('stranger')).keyvalue('bait', { access: 'members' })
  await stranger.members.add(await phone.identity.card())
  await keeper.node.join(await stranger.members.invite({ role: 'keeper' }))
  await phone.close()

  const later = await ann.node.keyvalue('later', { access: 'members' })
  await later.put('a', 1)
  await keeper.node.join(await later.members.invite({ role: 'keeper' }))
  await ann.node.close()
  const again = await start('phone')
  await until(async () => expect(await namesOf(again)).toEqual(['later', 'team']))
  await until(async () => expect(await (await again.open('later')).get('a')).toBe(1))
  await again.databases.drop(later.address)
  expect((await again.devices.fetch()).databases).toEqual([])
})

test('a removed device leaves every database and enters no later one, nor with an invitation for a reader', async () => {
  const { start, founded } = nodes()
  const [ann, phone, tablet] = [await founded(), await start('phone'), await start('tablet')]
  await phone.devices.accept(await ann.node.devices.link())
  await tablet.devices.accept(await ann.node.devices.link())
  expect(await codeOf(ann.node.devices.remove(ann.node.identity.publicKey))).toBe('ERR_DENIED')
  await ann.node.devices.remove(phone.identity.publicKey)
  // Removed from one database only, which is reason enough not to add it to more.
  await ann.db.members.removeDevice(tablet.identity.publicKey)
  await until(async () =>
    expect((await ann.node.devices.list()).map(({ state }) => state)).toEqual(['active', 'doubted', 'removed']),
  )

  const later = await ann.node.keyvalue('later', { access: 'members' })
  for (const db of [ann.db, later]) expect((await db.members.list())[0].devices).toEqual([ann.node.identity.publicKey])
  expect((await phone.devices.fetch()).databases).toEqual([])
  await expect(phone.join(await later.members.invite({ role: 'reader' }))).rejects.toThrow('you are a member already')
})

test('a recovery text restores a person who has lost every device, with what they joined afterwards', async () => {
  const { start, enter, founded } = nodes()
  const ann = await founded()
  const keeper = await enter('keeper', ann.db, { role: 'keeper' })
  const text = await ann.node.devices.recoveryText()
  const ben = await start('ben')
  const bens = await ben.keyvalue('bens', { access: 'members' })
  await keeper.node.join(await bens.members.invite({ role: 'keeper' }))
  const joined = await ann.node.join(await bens.members.invite())
  await joined.put('mine', 1)
  await until(async () => expect(await (await keeper.node.open(bens.address)).heads()).toEqual(await joined.heads()))
  await Promise.all([ann.node.close(), ben.close()])

  const fresh = await start('fresh')
  const { databases } = await fresh.devices.recover(text.toUpperCase().replace(/.{4}/g, '$& '))
  expect(databases.sort()).toEqual([ann.db.address, bens.address].sort())
  expect(await (await fresh.open(bens.address)).get('mine')).toBe(1)
  const team = await fresh.open(ann.db.address)
  expect(await team.get('greeting')).toBe('hello')
  expect(fresh.identity.publicKey).not.toBe(ann.node.identity.publicKey)
  await enter('admin', team, { role: 'admin' })
})
