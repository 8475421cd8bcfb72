import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { codeOf, nodes, rolesOf, until } from './nodes.ts'

/** Moves the clock of every node. Timers go on as they are. */
function later(milliseconds: number) {
  const { now } = Date
  const spy = vi.spyOn(Date, 'now').mockImplementation(() => now() + milliseconds)
  onTestFinished(() => spy.mockRestore())
}

/** Starts a join, and resolves once it waits at a keeper. */
async function waiting(node, invitation, options = {}) {
  const statuses = []
  const joining = node.join(invitation, { ...options, onStatus: (status) => statuses.push(status) })
  joining.catch(() => {})
  await until(() => expect(statuses[0]?.state).toBe('waiting'))
  return { joining, statuses }
}

test.each([{}, { public: true }])('one text dials, admits and opens the database (%o)', async (options) => {
  const { start, founded } = nodes()
  const [ann, ben] = [await founded(options), await start('ben')]
  const invitation = await ann.db.members.invite({ role: 'writer', prefix: 'ben/' })
  expect(encodeURIComponent(invitation)).toBe(invitation)

  const theirs = await ben.join(`https://example.org/#${invitation}`, { name: 'ben' })
  expect(await theirs.get('greeting')).toBe('hello')
  await theirs.put('ben/a', 1)
  expect(await codeOf(theirs.put('other', 1))).toBe('ERR_DENIED')
  await until(async () => expect(await ann.db.get('ben/a')).toBe(1))
  expect(await rolesOf(ann.db)).toEqual(['- owner', 'ben writer'])
  expect(await ann.db.members.invitations()).toMatchObject([
    { role: 'writer', prefix: 'ben/', issuer: ann.node.identity.id, admitted: [ben.identity.id], state: 'used up' },
  ])
  expect(await codeOf(theirs.members.invite())).toBe('ERR_DENIED')

  // As when a page is loaded again with the text still in its address.
  await ann.node.close()
  expect(await (await ben.join(invitation)).get('greeting')).toBe('hello')
})

test('each way for an invitation to be no good has its own error, and leaves nothing behind', async () => {
  const { start, founded } = nodes()
  const [{ db }, ben, cat] = [await founded(), await start('ben'), await start('cat')]
  const [once, brief, byText, byId] = [
    await db.members.invite(),
    await db.members.invite({ expiresIn: 600_000 }),
    await db.members.invite(),
    await db.members.invite(),
  ]
  await ben.join(once)
  await db.members.withdraw(byText)
  await db.members.withdraw((await db.members.invitations())[3].id)
  later(600_001)

  const texts = [once, brief, byText, byId, once.slice(0, -1), `${once}.`]
  const errors = await Promise.all(
    texts.map((text) => cat.join(text).catch((error) => `${error.code} ${error.message}`)),
  )
  expect(errors).toEqual([
    expect.stringMatching(/^ERR_USED_UP .* used up/),
    expect.stringMatching(/^ERR_EXPIRED .* expired at 2/),
    expect.stringMatching(/^ERR_WITHDRAWN .* withdrawn/),
    expect.stringMatching(/^ERR_WITHDRAWN .* withdrawn/),
    expect.stringMatching(/^ERR_TRUNCATED .* cut short/),
    expect.stringMatching(/^ERR_INVALID .* stray character, "\."/),
  ])
  expect((await db.members.invitations()).map(({ state }) => state)).toEqual([
    'used up',
    'expired',
    'withdrawn',
    'withdrawn',
  ])
  expect([await cat.databases.list(), await cat.joins.list()]).toEqual([[], []])
  for (const bad of [
    { uses: 0 },
    { uses: 1.5 },
    { expiresIn: -1 },
    { expiresIn: Infinity },
    { role: 'boss' },
    { peers: ['x'] },
  ]) {
    expect(await codeOf(db.members.invite(bad))).toBe('ERR_INVALID')
  }
})

test('of several who ask one admin at once, only as many come in as it is for', async () => {
  const { start, founded } = nodes()
  const { db } = await founded()
  const invitation = await db.members.invite({ uses: 2 })
  const askers = await Promise.all(['a', 'b', 'c', 'd'].map((name) => start(name)))
  const codes = await Promise.all(askers.map((node) => codeOf(node.join(invitation))))
  expect(codes.sort()).toEqual(['ERR_USED_UP', 'ERR_USED_UP', 'no error', 'no error'])
})

test('with nobody to answer, join says whom it could not reach, or that the invitation has expired', async () => {
  const { start, founded } = nodes()
  const [ann, ben] = [await founded(), await start('ben', { fetchTimeout: 50 })]
  const invitation = await ann.db.members.invite({ expiresIn: 600_000 })
  await ann.node.close()
  await expect(ben.join(invitation)).rejects.toThrow(
    /no admin or keeper of .* could be reached: nobody is at \/memory\/ann/,
  )
  later(600_001)
  expect(await codeOf(ben.join(invitation))).toBe('ERR_EXPIRED')
  const offline = await createNode()
  await expect(offline.join(invitation)).rejects.toThrow('join needs a network')
  await offline.close()
})

test('a request waits at a keeper across restarts of both, and is judged by when it came', async () => {
  const { start, enter, founded } = nodes()
  const ann = await founded()
  const keeper = await enter('keeper', ann.db, { role: 'keeper' })
  expect(await codeOf(keeper.db.get('greeting'))).toBe('ERR_DECRYPT')
  // The keeper has not even heard of the invitation.
  await ann.db.sync.stop()
  const invitation = await ann.db.members.invite({ uses: 2, expiresIn: 600_000 })
  await ann.node.close()

  const ben = await start('ben')
  const before = Date.now()
  const { joining, statuses } = await waiting(ben, invitation, { name: 'ben' })
  expect(statuses[0].reason).toBe('the request waits at a keeper until an admin is online')
  expect(statuses[0].received).toBeGreaterThanOrEqual(before)
  await ben.close()
  expect(await codeOf(joining)).toBe('ERR_CLOSED')
  await keeper.node.close()

  later(600_001)
  await (await start('keeper')).databases.serve()
  expect(await codeOf((await start('late')).join(invitation))).toBe('ERR_EXPIRED')
  const again = await start('ann')
  const team = await again.open(ann.db.address)
  await until(async () => expect(await rolesOf(team)).toEqual(['- owner', 'keeper keeper', 'ben writer']))
  await team.synced({ mutual: true })
  await again.close()

  const back = await start('ben')
  await until(async () => expect(await back.joins.list()).toEqual([]))
  expect(await (await back.open(ann.db.address)).get('greeting')).toBe('hello')
})

test('a request that waits is listed, goes on when its caller gives up, and is refused with its invitation', async () => {
  const { start, enter, founded } = nodes()
  const ann = await founded()
  await enter('keeper', ann.db, { role: 'keeper' })
  const invitation = await ann.db.members.invite()
  await ann.db.sync.stop()
  const [ben, stop] = [await start('ben'), new AbortController()]
  const { joining } = await waiting(ben, invitation, { signal: stop.signal })
  stop.abort()
  await expect(joining).rejects.toThrow('aborted')
  expect(await ben.joins.list()).toMatchObject([{ address: ann.db.address, state: 'waiting' }])

  await ann.db.members.withdraw(invitation)
  await ann.db.sync.start()
  await until(async () => expect(await ben.joins.list()).toMatchObject([{ state: 'refused', code: 'ERR_WITHDRAWN' }]))
  expect(await ann.db.members.list()).toHaveLength(2)
  await ben.joins.cancel(ann.db.address)
  expect(await ben.joins.list()).toEqual([])
})

test('two admins who are apart admit one too many: both stand, and it is reported', async () => {
  const { start, enter, founded } = nodes()
  const ann = await founded()
  const admin = await enter('admin', ann.db, { role: 'admin' })
  const invitation = await ann.db.members.invite()
  await ann.db.synced({ mutual: true })
  const errors = []
  ann.db.events.on('error', (error) => errors.push(error.code))

  await admin.db.sync.stop()
  const ben = await start('ben')
  await ben.join(invitation, { name: 'ben' })
  await Promise.all([ben.close(), ann.db.sync.stop()])
  await admin.db.sync.start()
  await (await start('cat')).join(invitation, { name: 'cat' })
  await ann.db.sync.start()

  await until(() => expect(errors).toContain('ERR_OVERUSED'))
  expect(await rolesOf(ann.db)).toEqual(expect.arrayContaining(['ben writer', 'cat writer']))
  expect((await ann.db.members.invitations())[1]).toMatchObject({ state: 'overused', uses: 1, admitted: { length: 2 } })
})

test('a removal withdraws what its subject issued or came in by, and only a newer invitation brings them back', async () => {
  const { start, enter, founded } = nodes()
  const ann = await founded()
  const admin = await enter('admin', ann.db, { role: 'admin' })
  const [issued, shared, spare] = [
    await admin.db.members.invite(),
    await ann.db.members.invite({ uses: 9 }),
    await ann.db.members.invite(),
  ]
  const [ben, cat] = [await start('ben'), await start('cat')]
  await ben.join(shared)
  await until(async () => expect(await ann.db.members.invitations()).toHaveLength(4))
  await until(async () => expect(await ann.db.members.list()).toHaveLength(3))
  await admin.node.close()
  await ann.db.members.remove(admin.node.identity.id)
  await ann.db.members.remove(ben.identity.id)
  await ann.db.members.add(await (await start('admin', { network: undefined })).identity.card(), { role: 'admin' })
  await ann.db.put('later', 1)
  await ben.databases.drop(ann.db.address)

  await expect(cat.join(issued)).rejects.toThrow('withdrawn: whoever issued it was removed')
  await expect(cat.join(shared)).rejects.toThrow('withdrawn: somebody who came in by it was removed')
  await expect(ben.join(spare)).rejects.toThrow('withdrawn: you were removed after it was made')
  expect(await (await ben.join(await ann.db.members.invite())).get('later')).toBe(1)
})

test('a newer invitation raises a role, and an older one does not undo a demotion', async () => {
  const { enter, founded } = nodes()
  const ann = await founded()
  const old = await ann.db.members.invite({ role: 'writer' })
  const ben = await enter('ben', ann.db, { role: 'reader' })
  await ben.node.join(old)
  expect(await rolesOf(ann.db)).toEqual(['- owner', 'ben reader'])
  await (await ben.node.join(await ann.db.members.invite({ role: 'writer' }))).put('a', 1)
})

test('after a restart a joiner finds its peers again, also those that it never dialled', async () => {
  const { start, enter, founded } = nodes()
  const ann = await founded()
  const [ben, cat] = [await enter('ben', ann.db), await enter('cat', ann.db)]
  await Promise.all([ann.node.close(), cat.node.close()])
  await ben.db.put('news', 1)
  const again = await (await start('cat')).open('team')
  await again.synced()
  expect(await again.get('news')).toBe(1)
})

test('a peer that has not heard of a removal cannot end the request of the person who is invited back', async () => {
  const { enter, founded } = nodes()
  const ann = await founded()
  const [ben, stale] = [await enter('ben', ann.db), await enter('stale', ann.db)]
  await until(async () => expect(await ben.db.heads()).toEqual(await ann.db.heads()))
  await ann.db.sync.stop()
  await ann.db.members.remove(ben.node.identity.id)
  const invitation = await ann.db.members.invite()
  const asked = AbortSignal.timeout(300)
  await expect(ben.node.join(invitation, { signal: asked })).rejects.toThrow('timeout')
  await stale.node.close()
  await ann.db.sync.start()
  await (await ben.node.join(invitation)).put('back', 1)
  await until(async () => expect(await ann.db.get('back')).toBe(1))
})
