import { expect, test } from 'vitest'
import { storedCids } from '../../../../tools/testing/private.ts'
import { seededBytes } from '../../../../tools/testing/random.ts'
import { collectBytes, collectText } from '../../../../tools/testing/streams.ts'
import { codeOf, nodes, until } from '../../../db/members/test/nodes.ts'
import { Account } from '../src/parts/keeping/account.ts'

const SERVER = '/memory/server/p2p/server'
const whole = { mutual: true, content: true }
const sync = { retryDelay: 20 }

test('the status names a new keeper, although nothing is written or awaited after it came', async () => {
  const { start } = nodes()
  await start('server', { keeper: { serves: () => true } })
  const notes = await (await start('ann')).keyvalue('notes', { access: 'members' })
  await notes.put('early', 'no link')
  await notes.members.addKeeper(SERVER)
  await until(async () => expect((await notes.status()).content).toMatchObject({ keepers: ['server'], unsent: 0 }))
})

test('a keeper holds the teams that its hook accepts across a restart, and serves members while the writers are away', async () => {
  const { start } = nodes()
  const requests = []
  const serves = (request) => requests.push(request) && request.token === 'paid' && { quota: 5_000_000 }
  const first = await start('server', { keeper: { serves } })
  const [ann, ben] = [await start('ann'), await start('ben')]
  const [notes, files] = [
    await ann.keyvalue('notes', { access: 'members' }),
    await ann.drive('files', { access: 'members' }),
  ]
  await notes.put('early', await notes.attachments.add('before the keeper'))

  await expect(notes.members.addKeeper(SERVER)).rejects.toThrow('does not serve this team')
  expect(requests).toEqual([{ address: notes.address, owner: ann.identity.id, peer: 'ann', token: undefined }])
  expect(await first.keeper.list()).toEqual([])
  expect((await notes.members.invitations()).map(({ state }) => state)).toEqual(['withdrawn'])
  expect(await codeOf(notes.members.addKeeper(ben.network.addresses[0]))).toBe('ERR_DENIED')

  for (const db of [notes, files]) {
    await db.members.addKeeper(SERVER, { token: 'paid' })
    await db.members.add(await ben.identity.card(), { role: 'reader' })
  }
  await first.close()
  const content = Buffer.from(seededBytes(700_000))
  await files.write('film', content)
  const server = await start('server', { keeper: { serves } })
  for (const db of [notes, files]) await db.synced(whole)
  await ann.close()

  const listed = await server.keeper.list()
  expect(listed).toMatchObject(
    [files, notes].map(({ address }) => ({ address, owner: ann.identity.id, quota: 5_000_000 })),
  )
  expect(listed[0].bytes).toBeGreaterThan(700_000)
  expect(listed[0].bytes).toBeLessThan(750_000)
  await server.gc()

  await ben.network.connect(SERVER)
  const [hisNotes, hisFiles] = [await ben.keyvalue(notes.address), await ben.drive(files.address)]
  for (const db of [hisNotes, hisFiles]) await db.synced()
  expect(await collectText(hisNotes.attachments.read(await hisNotes.get('early')))).toBe('before the keeper')
  const before = (await ben.usage()).blocks
  const part = await collectBytes(hisFiles.read('film', { offset: 600_000, length: 10 }))
  expect(content.subarray(600_000, 600_010).equals(part)).toBe(true)
  expect((await ben.usage()).blocks - before).toBe(2)
})

test('a member who is over the quota is told, what fits is still kept, and the rest follows when there is room', async () => {
  const { start } = nodes()
  const server = await start('server', { sync, keeper: { quota: 1_000_000, serves: () => true } })
  const db = await (await start('ann', { sync })).keyvalue('team', { access: 'members' })
  await db.members.addKeeper(SERVER)
  const told = []
  db.events.on('error', ({ code }) => told.push(code))
  const used = async () => (await server.keeper.list())[0].bytes

  const [large, small] = [
    await db.attachments.add(seededBytes(1_200_000)),
    await db.attachments.add(seededBytes(600_000)),
  ]
  await db.putMany([
    ['large', large],
    ['small', small],
  ])
  await expect(db.synced(whole)).rejects.toMatchObject({
    code: 'ERR_QUOTA',
    message: expect.stringContaining('quota of 1000000'),
  })
  await until(async () => expect(await used()).toBeGreaterThan(600_000))
  expect(await server.blocks.has(large.cid)).toBe(false)
  expect((await db.status()).reason).toContain('quota')
  expect(told).toEqual(['ERR_QUOTA'])

  await db.put('note', 'entries still fit')
  await db.synced({ mutual: true })
  await db.put('huge', seededBytes(500_000))
  expect(await codeOf(db.synced({ mutual: true }))).toBe('ERR_QUOTA')
  expect(await used()).toBeLessThanOrEqual(1_000_000)

  await server.keeper.setQuota(db.address, 4_000_000)
  await until(() => db.synced(whole))
  expect(await used()).toBeGreaterThan(2_300_000)
})

test('compaction brings a team back under its quota, and the snapshot is as private as the rest', async () => {
  const { start } = nodes()
  const options = { sync, keeper: { quota: 400_000, serves: () => true } }
  const server = await start('server', options)
  const [ann, ben] = [await start('ann', { sync }), await start('ben', { sync })]
  const drive = await ann.drive('team', { access: 'members' })
  await drive.members.addKeeper(SERVER)
  await drive.members.add(await ben.identity.card(), { role: 'reader' })
  await drive.write('film', seededBytes(300_000, 'old'))
  await drive.synced(whole)
  const content = Buffer.from(seededBytes(300_000, 'new'))
  await drive.write('film', content)
  expect(await codeOf(drive.synced(whole))).toBe('ERR_QUOTA')

  await drive.compact({ grace: 0 })
  await until(() => drive.synced(whole))
  expect((await server.keeper.list())[0].bytes).toBeLessThan(360_000)
  const { cid } = await drive.snapshot()
  for (const node of [ann, server]) {
    for (const each of [cid, ...(await storedCids(node))]) expect(await node.blocks.public.has(each)).toBe(false)
  }
  await ann.close()
  await server.close()
  await (await start('server', options)).gc()
  await ben.network.connect(SERVER)
  const his = await ben.drive(drive.address)
  await his.synced()
  expect(content.equals(await collectBytes(his.read('film')))).toBe(true)
})

test('a database that is too large from the start is not kept, and the server is no member of it', async () => {
  const { start } = nodes()
  const server = await start('server', { sync, keeper: { quota: 50_000, serves: () => true } })
  const db = await (await start('ann', { sync })).keyvalue('team', { access: 'members' })
  await db.put('huge', seededBytes(100_000))
  expect(await codeOf(db.members.addKeeper(SERVER))).toBe('ERR_QUOTA')
  expect(await server.databases.list()).toEqual([])
  expect(await db.members.list()).toHaveLength(1)
})

test('options that would leave a server without its limit are refused', async () => {
  for (const keeper of [{ qouta: 1 }, { quota: '1GB' }, { quota: Number.NaN }, true]) {
    expect(await codeOf(nodes().start('server', { keeper }))).toBe('ERR_INVALID')
  }
})

test('what comes while a database is measured is counted once, whether the measure sees it or not', async () => {
  for (const measured of [100, 700]) {
    const account = new Account(1000, 100, async () => {
      account.add(600)
      return measured
    })
    await expect(account.take(950, 1)).rejects.toMatchObject({ code: 'ERR_QUOTA' })
    expect(await account.used()).toBe(700)
  }
})
