// Each test has an internet of its own and mostly waits, so they run side by side.
import { join } from 'node:path'
import { describe, test, vi } from 'vitest'
import { createCli } from '#testing/cli.ts'
import { effort, torture } from '#testing/effort.ts'
import { seededBytes } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { createKubo } from '../peers/kubo.ts'
import { conversation } from './conversation.ts'
import { HOME, ROUTER } from './internet.ts'
import { canMakeHosts } from './namespaces.ts'
import { setUp } from './parties.ts'

const until = (check) => vi.waitFor(check, { timeout: 150_000, interval: 200 })
const MIB = 1 << 20

const PAIRS = [
  ['preserving', 'preserving', 'direct'],
  ['random', 'random', 'relayed'],
  ...(torture ? [['preserving', 'random', 'relayed']] : []),
]

describe.skipIf(!canMakeHosts).concurrent('between homes', { timeout: effort(400_000, 1_800_000) }, () => {
  test.for(PAIRS)(
    'behind NATs with %s and %s ports, a drive and a database go %s, through a change of address and restarts',
    async ([first, second, route], context) => {
      const { expect } = context
      const slow = { kbitPerSecond: effort(16_000, 2000), delay: effort(0, 20) }
      const { internet, start, home } = await setUp(context, {
        relay: {},
        a: { nat: first, ...slow },
        b: { nat: second, ...slow },
      })
      const place = `/ip4/${internet.address('relay')}/tcp/4001`
      const parties = {}
      async function run(site) {
        await parties[site]?.kill()
        const options =
          site === 'relay'
            ? { listen: [place], relayServer: true }
            : { listen: [], relays: [`${place}/p2p/${parties.relay.id}`], webRtc: true }
        parties[site] = await start(site, { directory: join(home, site), fetchTimeout: 120_000, ...options })
        if (site !== 'relay') await parties[site].ask('open')
      }
      await run('relay')
      await Promise.all([run('a'), run('b')])

      const size = effort(3, 8) * MIB
      const steps = []
      /** Each side writes at once, without waiting to be connected again, and the other must come to have it. */
      async function exchange(step, fileSize = size) {
        const [from, to] = steps.push(step) % 2 === 0 ? [parties.a, parties.b] : [parties.b, parties.a]
        await from.ask('write', `/${step}`, fileSize)
        await to.ask('put', step, 'written')
        await until(async () => expect(await to.ask('read', `/${step}`, fileSize)).toBe(true))
        await until(async () => expect(await from.ask('get', step)).toBe('written'))
        await until(async () => {
          const routes = (await to.ask('connections', from.id)).map((each) =>
            /webrtc/.test(each) ? 'direct' : 'relayed',
          )
          expect(new Set(routes)).toEqual(new Set([route]))
        })
      }

      await exchange('first')
      const before = internet.bytes('relay').sent
      await exchange('second')
      const relayed = internet.bytes('relay').sent - before
      if (route === 'direct') expect(relayed).toBeLessThan(size / 100)
      else expect(relayed).toBeGreaterThan(size)

      internet.move('a')
      await exchange('moved', effort(MIB / 4, size))
      for (const site of torture ? ['a', 'relay', 'b'] : ['b']) {
        await run(site)
        await exchange(`${site} restarted`, effort(MIB / 4, size))
      }
      // With files of a real size, the handshakes and all else at the relay stay under the same share.
      if (torture && route === 'direct') expect(internet.bytes('relay').sent).toBeLessThan((steps.length * size) / 100)
      for (const step of steps)
        for (const site of ['a', 'b']) expect(await parties[site].ask('get', step)).toBe('written')
    },
  )

  test.for(torture ? [256, 1000] : [512])(
    'at %i kbit/s a file comes once, on one connection, while writes and another file overtake it',
    async (kbitPerSecond, context) => {
      const { expect } = context
      const { internet, start } = await setUp(context, { far: { delay: 100 }, near: { kbitPerSecond } })
      const place = `/ip4/${internet.address('far')}/tcp/4001`
      // One block takes several times as long as the timeout.
      const [far, near] = await Promise.all([
        start('far', { listen: [place] }),
        start('near', { listen: [], fetchTimeout: effort(8000, 5000) }),
      ])
      const size = effort(1.5, 8) * MIB
      const cid = await far.ask('add', 'large', size, 'size-1048576')
      const small = await far.ask('add', 'small', 100)
      await near.ask('connect', `${place}/p2p/${far.id}`)
      await Promise.all([far.ask('open'), near.ask('open')])
      await far.ask('put', 'hello', 'written')
      await until(async () => expect(await near.ask('get', 'hello')).toBe('written'))
      const received = () => internet.bytes('near').received

      const before = received()
      await near.ask('pin', cid)
      // A stream starts with a window of 256 KiB, whatever the link.
      await until(() => expect(received() - before).toBeGreaterThan(320 * 1024))
      for (const key of ['one', 'two', 'three']) {
        await far.ask('put', key, 'written')
        const written = received()
        await until(async () => expect(await near.ask('get', key)).toBe('written'))
        expect(received() - written).toBeLessThan(256 * 1024)
      }
      expect(await near.ask('cat', small, 'small', 100)).toBe(true)
      expect(received() - before).toBeLessThan(size)

      await near.ask('pinned')
      expect(await near.ask('cat', cid, 'large', size)).toBe(true)
      expect(received() - before).toBeLessThan(1.15 * size)
      expect(await near.ask('counts')).toMatchObject({ drops: 0, duplicateBlocks: 0 })
    },
  )

  test('two daemons behind NATs connect directly, with only `daemon --relay` between them', async (context) => {
    const { expect } = context
    const { internet } = await setUp(context, { relay: {}, a: { nat: 'preserving' }, b: { nat: 'preserving' } })
    const [relay, a, b] = ['relay', 'a', 'b'].map((site) => createCli({ within: internet.within(site) }))
    context.onTestFinished(async () => void (await Promise.all([relay, a, b].map((cli) => cli.remove()))))
    const { address } = await relay.daemon('--relay', `--listen=/ip4/${internet.address('relay')}/tcp/4001`)
    const [holder] = await Promise.all(
      [a, b].map(async (cli) => {
        await cli.text('config', '--json', 'Swarm.RelayClient.StaticRelays', JSON.stringify([address]))
        return cli.daemon()
      }),
    )
    const content = seededBytes(8 * MIB)
    const cid = String((await a.run(['add', '-Q'], { input: content })).stdout).trim()

    const before = internet.bytes('relay').sent
    await until(() => b.text('swarm', 'connect', `${address}/p2p-circuit/p2p/${holder.address.split('/').at(-1)}`))
    expect(Buffer.compare((await b.run(['cat', cid])).stdout, content)).toBe(0)
    expect(internet.bytes('relay').sent - before).toBeLessThan(content.length / 100)
    expect(await holder.stop()).toBe(0)
  })

  test.for(torture ? ['Hashloom', 'Kubo'] : ['Hashloom'])(
    'a port that UPnP has opened is told once %s has dialled it back, and a public listener at once',
    async (checker, context) => {
      const { expect } = context
      const { internet, start } = await setUp(context, { far: {}, home: { nat: 'random' } })
      const script = await bundleScript(new URL('upnp-router.ts', import.meta.url))
      const router = conversation(
        internet.spawnOnRouter('home', process.execPath, [script, ROUTER, internet.address('home')]),
      )
      await router.hear()
      const listen = ['/ip4/0.0.0.0/tcp/4001']
      const [far, home] = await Promise.all([
        start('far', { listen, autoNat: checker === 'Hashloom' }),
        start('home', { listen, autoNat: true, upnp: true }),
      ])
      expect(await router.hear()).toEqual(['TCP', '4001', HOME, '4001'])
      internet.forward('home', 4001)
      const [farPlace, homePlace] = ['far', 'home'].map((site) => `/ip4/${internet.address(site)}/tcp/4001`)
      expect(await home.ask('addresses')).not.toContain(`${homePlace}/p2p/${home.id}`)

      const checkerAddress = checker === 'Kubo' ? await startKubo(context, internet) : `${farPlace}/p2p/${far.id}`
      // A peer is asked when it connects, which may be just before the node has noted the mapping.
      await until(async () => {
        await home.ask('reconnect', checkerAddress)
        await vi.waitFor(async () => expect(await home.ask('addresses')).toContain(`${homePlace}/p2p/${home.id}`), 5000)
      })
      await home.ask('connect', `${farPlace}/p2p/${far.id}`)
      await until(async () => expect(await far.ask('told', home.id)).toContain(homePlace))
      expect(await far.ask('addresses')).toContain(`${farPlace}/p2p/${far.id}`)
    },
  )
})

/** Starts a Kubo that serves AutoNAT at the site `far`, and resolves to its address. */
async function startKubo(context, internet) {
  const place = `/ip4/${internet.address('far')}/tcp/4002`
  const kubo = createKubo({
    'Addresses.Swarm': [place],
    'AutoNAT.ServiceMode': 'enabled',
    'Internal.Libp2pForceReachability': 'public',
  })
  context.onTestFinished(kubo.remove)
  const id = kubo.text('config', 'Identity.PeerID')
  internet.spawn('far', kubo.program, ['daemon'], kubo.env).stdout.resume()
  return `${place}/p2p/${id}`
}
