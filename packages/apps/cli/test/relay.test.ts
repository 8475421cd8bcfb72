import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { seededBytes } from '#testing/random.ts'
import { collectBytes } from '#testing/streams.ts'

const until = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 50 })

test('a relay introduces its clients, and keeps a drive and its files for one that comes when the writer has gone', async () => {
  const offline = await createNode()
  const { address } = await offline.drive('shared', { write: ['*'] })
  await offline.close()
  const cli = temporaryCli()
  const relay = await cli.daemon('--relay', '--listen=/ip4/127.0.0.1/tcp/0/ws', `--keep=${address}`)
  async function client() {
    const node = await createNode({ network: libp2pNetwork({ listen: [], relays: [relay.address] }) })
    onTestFinished(() => node.close())
    return node
  }

  const [writer, friend] = [await client(), await client()]
  const content = seededBytes(1_000_000)
  const drive = await writer.drive('shared', { write: ['*'] })
  await drive.write('/a/b.bin', content)

  // The relay knows nothing of this one.
  const theirs = await writer.keyvalue('not kept')
  await theirs.put('key', 'value')
  const copy = await friend.keyvalue('not kept', { write: [writer.identity.id] })
  await copy.synced()
  expect(await copy.get('key')).toBe('value')

  const { cid } = await drive.stat('/a/b.bin')
  await until(() => cli.text('--offline', 'refs', '-r', String(cid)))
  await Promise.all([writer.close(), friend.close()])
  await cli.text('repo', 'gc')

  const late = await (await client()).drive(address)
  await late.synced()
  expect(Buffer.compare(await collectBytes(late.read('/a/b.bin')), content)).toBe(0)
  expect(await relay.stop()).toBe(0)
})

test('--keep takes only an address', async () => {
  expect(await temporaryCli().run(['daemon', '--keep=notes'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('takes /orbitdb/<hash>'),
  })
})
