import { memoryRepository } from '@hashloom/blockstore'
import { passwordCipher } from '@hashloom/identity'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { collect } from '../../../../tools/testing/streams.ts'
import { nodes } from './nodes.ts'

const MEMBERS = { access: 'members' } as const

async function start(options = {}) {
  const node = await createNode(options)
  onTestFinished(() => node.close())
  return node
}

const copy = (from, to, { address }) => to.databases.import(from.databases.export(address))

test('the maker has the name that was given when the database was made, for every member', async () => {
  const [ann, ben] = [await start(), await start()]
  await expect(ann.keyvalue('team', { ...MEMBERS, ownerName: 'A\nB' })).rejects.toMatchObject({ code: 'ERR_INVALID' })
  const team = await ann.keyvalue('team', { ...MEMBERS, ownerName: 'Ann' })
  expect((await ann.keyvalue('team', { ...MEMBERS, ownerName: 'Other' })).address).toBe(team.address)
  await team.members.add(await ben.identity.card({ name: 'Ben' }))
  const theirs = await ben.keyvalue(await copy(ann, ben, team), MEMBERS)
  expect((await theirs.members.list()).map(({ name }) => name)).toEqual(['Ann', 'Ben'])
})

test('an address cannot be worked out, and its maker finds it again by name', async () => {
  const repository = memoryRepository()
  const [ann, twin] = [await start({ repository }), await start()]
  await twin.identity.import(await ann.identity.export())
  await expect(ann.databases.address('team', { type: 'keyvalue', ...MEMBERS })).rejects.toMatchObject({
    code: 'ERR_NOT_FOUND',
  })
  const [team, atOnce] = await Promise.all([
    ann.keyvalue('team', MEMBERS),
    (await start({ repository })).keyvalue('team', MEMBERS),
  ])
  const { address } = team
  expect(atOnce.address).toBe(address)
  for (const again of [ann.keyvalue('team', MEMBERS), ann.keyvalue('team'), ann.open('team')])
    expect((await again).address).toBe(address)
  expect(await ann.databases.address('team', { type: 'keyvalue', ...MEMBERS })).toBe(address)
  const others = [
    twin.keyvalue('team', MEMBERS),
    ann.keyvalue('team', { ...MEMBERS, public: true }),
    ann.keyvalue('team', { ...MEMBERS, meta: 1 }),
    ann.feed('team', MEMBERS),
  ]
  expect(new Set([address, ...(await Promise.all(others)).map((db) => db.address)]).size).toBe(5)

  // Somebody else's database must not catch what is meant for one's own.
  const ben = await start()
  await team.members.add(await ben.identity.card())
  await copy(ann, ben, team)
  expect((await ben.keyvalue('team', MEMBERS)).address).not.toBe(address)
  await team.drop()
  expect((await ann.keyvalue('team', MEMBERS)).address).not.toBe(address)
})

test('options that would not protect as they say are refused', async () => {
  const node = await start()
  const [team, open] = [await node.keyvalue('team', MEMBERS), await node.keyvalue('open')]
  const encryption = { data: passwordCipher('secret') }
  for (const [target, options, text] of [
    ['new', { ...MEMBERS, write: ['*'] }, 'leave out write'],
    ['new', { ...MEMBERS, encryption }, 'leave out encryption'],
    [team.address, { encryption: { replication: encryption.data } }, 'leave out encryption'],
    ['new', { ...MEMBERS, public: 'no' }, 'true or false'],
    ['new', { public: false }, "access: 'members'"],
    [open.address, MEMBERS, "was made with access: 'ipfs'"],
  ]) {
    await expect(node.keyvalue(target, options)).rejects.toMatchObject({
      code: 'ERR_INVALID',
      message: expect.stringContaining(text),
    })
  }
  expect(await node.databases.list()).toHaveLength(2)
  await expect(team.access.grant('write', 'someone')).rejects.toMatchObject({
    code: 'ERR_UNSUPPORTED',
    message: expect.stringContaining('members.add'),
  })
})

test('every store type is encrypted, and goes through export, import, verify and rebuild', async () => {
  const [ann, ben] = [await start(), await start()]
  const card = await ben.identity.card()
  const record = { _id: 'hush', n: 1 }
  const found = async (db) => (await collect(db.find('n', { eq: 1 }))).length
  for (const [type, write, read] of [
    ['keyvalue', (db) => db.put('hush', 1), (db) => db.get('hush')],
    ['events', (db) => db.add('hush'), async (db) => (await db.all()).length],
    ['feed', (db) => db.add('hush'), async (db) => (await db.all()).length],
    ['counter', (db) => db.inc(1), (db) => db.value()],
    ['documents', (db) => db.put(record), found],
    ['collection', (db) => db.put(record), found],
    ['drive', (db) => db.write('hush', 'hush'), async (db) => (await collect(db.read('hush'))).length],
  ]) {
    const options = read === found ? { indexes: { n: 'n' } } : {}
    const db = await ann.open(type, { type, ...MEMBERS, ...options })
    await write(db)
    await db.members.add(card, { role: 'reader' })
    expect(Buffer.concat(await collect(ann.databases.export(db.address))).includes('hush'), type).toBe(false)
    const theirs = await ben.open(await copy(ann, ben, db), options)
    expect(await read(theirs), type).toBe(1)
    await theirs.rebuild()
    expect(await read(theirs), type).toBe(1)
  }
  for (const node of [ann, ben]) expect((await node.verify()).indexes).toEqual([])
})

test('a node that gains the identity of a member reads what it had only held', async () => {
  const [ann, ben, spare] = [await start(), await start(), await start()]
  const team = await ann.keyvalue('team', MEMBERS)
  await team.put('old', 1)
  await team.members.add(await spare.identity.card())
  await team.members.add(await ben.identity.card())
  await team.members.remove(spare.identity.id)
  await team.put('new', 2)
  const before = await spare.keyvalue(await copy(ann, spare, team))
  expect((await before.all()).map(({ key }) => key)).toEqual(['old'])
  await before.close()
  await spare.identity.import(await ben.identity.export())
  expect((await (await spare.keyvalue(team.address)).all()).map(({ key }) => key)).toEqual(['old', 'new'])
})

test('without its passphrase a node says so, and shows no empty database', async () => {
  const repository = memoryRepository()
  const [ann, ben] = [await start(), await start({ repository, passphrase: 'open sesame' })]
  const team = await ann.keyvalue('team', MEMBERS)
  await team.members.add(await ben.identity.card())
  await team.put('a', 1)
  const locked = await start({ repository })
  const held = await locked.keyvalue(await copy(ann, locked, team))
  await expect(held.get('a')).rejects.toMatchObject({
    code: 'ERR_DECRYPT',
    message: expect.stringContaining('passphrase'),
  })
  expect(await (await ben.keyvalue(team.address)).get('a')).toBe(1)
})

test('a joiner of a long log is sent the keys ahead, and reads each entry once', async () => {
  const { founded, start } = nodes()
  const { db } = await founded()
  const old = await db.members.add(await (await start('old')).identity.card())
  await db.putMany(Array.from({ length: 300 }, (_, n) => [`k${n}`, n]))
  await db.members.remove(old)
  await db.put('new', 1)
  const repository = memoryRepository()
  const ben = await start('ben', { repository })
  const reads = vi.spyOn(repository.blocks, 'get')
  const theirs = await ben.join(await db.members.invite())
  expect([await theirs.get('k0'), await theirs.get('new')]).toEqual([0, 1])
  expect(reads.mock.calls.length).toBeLessThan(100)
})
