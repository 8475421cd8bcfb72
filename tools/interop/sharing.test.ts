// Invitations over real sockets: through a relay, on the command line, and between two profiles of Chromium.
import { join } from 'node:path'
import { libp2pNetwork } from '@hashloom/libp2p'
import type { browserNetwork } from '@hashloom/libp2p/browser'
import type { createNode } from '@hashloom/node'
import { chromium, type Page } from 'playwright-core'
import { expect, onTestFinished, test, vi } from 'vitest'
import { bundleForBrowser, chromiumOptions, serveSite } from '../peers/chromium.ts'
import { temporaryCli } from '../testing/cli.ts'
import { bytesUnder, found, temporaryNode } from '../testing/private.ts'
import { temporaryDirectory } from '../testing/temporary.ts'

const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 120_000, interval: 50 })

test('an invitation works through a relay, and the joiner finds the way again after a restart', async () => {
  const relay = await temporaryNode({ network: libp2pNetwork({ relayServer: true, stun: false }) })
  const ann = await temporaryNode({ network: libp2pNetwork({ listen: [], relays: relay.network.addresses }) })
  const team = await ann.keyvalue('team', { access: 'members' })
  await team.put('greeting', 'hello')
  const directory = temporaryDirectory()
  const ben = await temporaryNode({ directory, network: libp2pNetwork({ listen: [] }) })
  expect(await (await ben.join(await team.members.invite())).get('greeting')).toBe('hello')
  await ben.close()

  await team.put('later', 1)
  const again = await (await temporaryNode({ directory, network: libp2pNetwork({ listen: [] }) })).keyvalue(
    team.address,
  )
  await again.synced()
  expect(await again.get('later')).toBe(1)
  expect(await relay.databases.list()).toEqual([])
})

test('on the command line, with a daemon only at the keeper: invite, join, change a role, link a device, remove', async () => {
  const [ann, ben, phone, keeper] = [temporaryCli(), temporaryCli(), temporaryCli(), temporaryCli()]
  const [server, first] = await Promise.all([keeper.daemon(), ann.daemon()])
  const address = await ann.text('db', 'create', 'team', '--access=members')
  await ann.text('db', 'put', 'team', 'greeting', 'hello')
  expect(await keeper.text('db', 'join', await ann.text('db', 'invite', 'team', '--role=keeper'))).toBe(address)
  await first.stop()

  const invited = await ann.run(['db', 'invite', 'team', '--role=reader', '--expires=2d'])
  expect(invited.stderr).toMatch('no daemon is running')
  const joining = ben.spawn(['db', 'join', '--name=Ben'])
  joining.stdin.end(invited.stdout)
  const printed = joining.stdout.toArray()
  expect(String((await joining.stderr[Symbol.asyncIterator]().next()).value)).toMatch('waits at a keeper')
  await ann.text('db', 'sync', 'team')
  expect(String(Buffer.concat(await printed))).toBe(`${address}\n`)
  expect(await ben.text('db', 'get', 'team', 'greeting')).toMatch('hello')
  expect((await phone.run(['db', 'join'], { input: invited.stdout })).stderr).toMatch('used up')

  expect((await ann.run(['db', 'role', 'team', 'Ben', 'writer'])).stderr).toBe('')
  expect(await ann.text('db', 'members', 'team')).toMatch(/^\w{66} owner +\(you\)\n\w{66} keeper\n\w{66} writer +Ben$/)
  const link = await ann.text('device', 'link', '--name=phone')
  await ann.text('db', 'sync', 'team')
  expect(await phone.text('device', 'accept', link)).toBe(address)

  await ann.text('db', 'remove', 'team', 'Ben')
  expect((await ben.run(['db', 'sync', 'team', '--wait=1s'])).stderr).toMatch('removed')
  expect((await ben.run(['db', 'put', 'team', 'a', '1'])).status).toBe(1)
  expect(await server.stop()).toBe(0)
}, 600_000)

// What the page's script puts in its global scope.
declare const hl: { createNode: typeof createNode; browserNetwork: typeof browserNetwork }
declare const tab: { node; db; states: string[]; joining: Promise<unknown> }

test('two profiles of Chromium and a keeper: invite, join, attach, remove', async () => {
  const script = await bundleForBrowser(`
    import { browserNetwork } from '@hashloom/libp2p/browser'
    import { createNode } from '@hashloom/node'
    Object.assign(globalThis, { hl: { browserNetwork, createNode }, tab: { states: [] } })`)
  const site = await serveSite({ '/': '<script type="module" src="/main.js"></script>', '/main.js': script })
  onTestFinished(() => site.close())
  const directory = temporaryDirectory()
  const disk = join(directory, 'keeper')
  const keeper = await temporaryNode({
    directory: disk,
    network: libp2pNetwork({ listen: ['/ip4/127.0.0.1/tcp/0/ws'], relayServer: true, stun: false }),
  })

  /** Loads the page anew, which ends the node that it had. */
  async function visit(page: Page, relays: string[], fragment = ''): Promise<void> {
    await page.goto('about:blank')
    await page.goto(`${site.url}/#${fragment}`)
    await page.evaluate(async (relays) => {
      tab.node = await hl.createNode({ directory: 'app', network: hl.browserNetwork({ relays, webRtc: false }) })
    }, relays)
  }
  const [ann, ben] = await Promise.all(
    ['ann', 'ben'].map(async (name) => {
      const profile = await chromium.launchPersistentContext(join(directory, name), chromiumOptions())
      onTestFinished(() => profile.close())
      return profile.pages()[0]!
    }),
  )

  await visit(ann, keeper.network.addresses)
  const kept = await keeper.join(
    await ann.evaluate(async () => {
      tab.db = await tab.node.keyvalue('team', { access: 'members' })
      return tab.db.members.invite({ role: 'keeper' })
    }),
  )
  const content = 'the plans for the spring. '.repeat(20_000)
  const invitation = await ann.evaluate(async (content) => {
    await tab.db.put('plans.txt', await tab.db.attachments.add(new Blob([content])))
    await tab.db.synced({ mutual: true, content: true })
    return tab.db.members.invite()
  }, content)
  await ann.goto('about:blank')

  // Ben's page has no address but those in the link.
  await visit(ben, [], invitation)
  await ben.evaluate(() => {
    tab.joining = tab.node.join(location.href, { name: 'Ben', onStatus: ({ state }) => tab.states.push(state) })
  })
  await until(async () => expect(await ben.evaluate(() => tab.states)).toEqual(['waiting']))
  const reopen = async (): Promise<void> => {
    tab.db = await tab.node.open('team')
  }
  await visit(ann, [])
  await ann.evaluate(reopen)
  const read = await ben.evaluate(async () => {
    tab.db = await tab.joining
    const parts = await Array.fromAsync(tab.db.attachments.read(await tab.db.get('plans.txt')))
    await tab.db.put('reply', 'agreed on all points')
    return new Blob(parts).text()
  })
  expect(read === content).toBe(true)
  await until(async () => expect(await ann.evaluate(() => tab.db.get('reply'))).toBe('agreed on all points'))

  await ann.evaluate(async () => {
    await tab.db.members.remove((await tab.db.members.list()).find(({ name }) => name === 'Ben').id)
    await tab.db.put('afterwards', 'not for Ben to see')
    await tab.db.synced({ mutual: true })
  })
  expect(await kept.members.list()).toHaveLength(2)
  await visit(ben, [])
  await ben.evaluate(reopen)
  await until(async () => expect(await ben.evaluate(async () => (await tab.db.status()).reason)).toMatch('removed'))
  const tries = async () => [
    (await tab.db.all()).map(({ key }) => key).sort(),
    await tab.db.put('more', 1).catch(({ code }) => code),
  ]
  expect(await ben.evaluate(tries)).toEqual([['plans.txt', 'reply'], 'ERR_DENIED'])

  await keeper.close()
  const secrets = {
    name: 'plans.txt',
    content: 'the plans for the spring',
    reply: 'agreed on all',
    later: 'not for Ben',
  }
  expect(found(bytesUnder(disk), { ...secrets, address: kept.address })).toEqual(['address'])
}, 600_000)
