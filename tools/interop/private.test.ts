// A daemon that keeps a private drive, as its team, an outsider's Kubo and its gateway find it.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { createKubo } from '../peers/kubo.ts'
import { temporaryCli } from '../testing/cli.ts'
import { bytesUnder, found } from '../testing/private.ts'
import { seededBytes } from '../testing/random.ts'

const CONTENT = Buffer.from(seededBytes(700_000))

test('a daemon keeps a private drive across a restart, and gives no block of it to Kubo or at its gateway', async () => {
  const [server, ann, ben, kubo] = [temporaryCli(), temporaryCli(), temporaryCli(), createKubo()]
  onTestFinished(() => kubo.remove())
  mkdirSync(join(ann.cwd, 'papers'))
  writeFileSync(join(ann.cwd, 'papers/the-merger.pdf'), CONTENT)
  const address = await ann.text('drive', 'create', 'papers', '--access=members')
  await ann.text('drive', 'push', 'papers', `--drive=${address}`)
  const [owner] = (await ann.text('db', 'members', address)).split(' ')
  await server.text('config', '--json', 'Keeper', JSON.stringify({ Owners: [], Quota: '2MB' }))
  const first = await server.daemon()
  const placeOfServer = async () => JSON.parse(await server.text('id')).Addresses[0]
  const place = await placeOfServer()

  expect((await ann.run(['db', 'add-keeper', address, place])).stderr).toContain('does not serve this team')
  await server.text('config', '--json', 'Keeper.Owners', JSON.stringify([owner]))
  const invitation = await ann.text('db', 'invite', address, '--role=reader')
  await ann.text('db', 'add-keeper', address, place)
  await first.stop()

  const [ours, theirs] = await Promise.all([server.daemon(), kubo.daemon()])
  onTestFinished(() => theirs.stop())
  const [kept] = await server.json('db', 'quota')
  expect(kept).toMatchObject({ address, owner, quota: 2_000_000 })
  expect(kept.bytes).toBeGreaterThan(CONTENT.length)
  expect(found(bytesUnder(server.directory), { name: 'the-merger', content: CONTENT.subarray(5000, 5032) })).toEqual([])

  const cids = (await server.text('refs', 'local')).split('\n')
  const open = String((await server.run(['add', '-Q'], { input: 'for anybody' })).stdout).trim()
  const now = await placeOfServer()
  kubo.text('swarm', 'connect', now)
  expect(kubo.text('cat', open)).toBe('for anybody')
  const own = (await ann.text('refs', 'local')).split('\n').filter((cid) => cids.includes(cid))
  expect(own.length).toBeGreaterThanOrEqual(8)
  const statuses = await Promise.all(
    own.flatMap((cid) => [
      fetch(`${theirs.api}/api/v0/block/get?arg=${cid}&timeout=2s`, { method: 'POST' }),
      fetch(`${ours.gateway}/ipfs/${cid}?format=raw`, { headers: { 'cache-control': 'only-if-cached' } }),
    ]),
  )
  expect(statuses.map(({ status }) => status)).toEqual(own.flatMap(() => [500, 412]))

  // Ben reads through a daemon of his own, from the keeper alone.
  await ben.daemon()
  const joining = ben.text('db', 'join', invitation, `--peer=${now}`)
  const hers = await ann.daemon()
  await ann.text('swarm', 'connect', now)
  await joining
  await hers.stop()
  await ben.text('drive', 'pull', 'papers', `--drive=${address}`)
  expect(readFileSync(join(ben.cwd, 'papers/the-merger.pdf')).equals(CONTENT)).toBe(true)
}, 300_000)
