import { expect, test } from 'vitest'
import { collectText } from '../../../../tools/testing/streams.ts'
import { nodes, until } from '../../../db/members/test/nodes.ts'

const SERVER = '/memory/server/p2p/server'

test('a keeper that closes a private database between uses keeps its content, serves it, and enforces a removal', async () => {
  const { start } = nodes()
  const sync = { retryDelay: 20 }
  const options = { sync: { ...sync, maxOpen: 0 }, keeper: { serves: () => true } }
  let server = await start('server', options)
  const closed = () =>
    until(async () => expect(await server.databases.syncSummary()).toMatchObject({ databases: 1, open: 0 }))
  const [ann, ben] = [await start('ann', { sync }), await start('ben', { sync, fetchTimeout: 500 })]
  const db = await ann.keyvalue('notes', { access: 'members' })
  await db.members.addKeeper(SERVER)
  await db.members.add(await ben.identity.card(), { role: 'reader' })
  await closed()
  await server.close()
  server = await start('server', options)
  await closed()

  await ann.network.connect(SERVER)
  await db.synced({ mutual: true })
  await closed()
  for (const key of ['first', 'second']) await db.put(key, await db.attachments.add(`the ${key} file`))
  await db.synced({ mutual: true, content: true })
  expect((await db.status()).content).toMatchObject({ keepers: ['server'], unsent: 0 })
  await db.sync.stop()
  await closed()

  await ben.network.connect(SERVER)
  const his = await ben.keyvalue(db.address)
  await his.synced()
  await closed()
  expect(await collectText(his.attachments.read(await his.get('first')))).toBe('the first file')

  await db.members.remove(ben.identity.id)
  await db.sync.start()
  await db.synced({ mutual: true })
  await until(async () => expect((await his.status()).reason).toMatch(/was removed/))
  await closed()
  await expect(collectText(his.attachments.read(await his.get('second')))).rejects.toMatchObject({
    code: 'ERR_NOT_FOUND',
  })
})
