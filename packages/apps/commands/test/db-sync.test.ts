import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'

test('db sync fetches from a daemon, hands its own writes back, and says why when it cannot', async () => {
  const [host, guest] = [temporaryCli(), temporaryCli()]
  const address = await host.text('db', 'create', 'notes', '--type=keyvalue', '--write=*')
  await host.text('db', 'put', 'notes', 'from-host', '1')
  const daemon = await host.daemon()
  const peer = `--peer=${daemon.address}`
  expect(await guest.text('db', 'sync', address, peer)).toBe(`${address}: 1 entry, 1 new`)
  await guest.text('db', 'put', 'notes', 'from-guest', '2')
  expect(await guest.json('db', 'sync', 'notes', peer)).toMatchObject([{ entries: 2, added: 0, pending: 0 }])
  await daemon.stop()
  expect(await host.text('db', 'get', 'notes', 'from-guest')).toBe('2')

  await expect(guest.text('db', 'sync', 'notes', '--wait=200ms')).rejects.toThrow(/no progress.*no peer is connected/)
  await expect(guest.text('db', 'sync', 'notes', '--peer=nonsense')).rejects.toThrow(/nonsense/)
})
