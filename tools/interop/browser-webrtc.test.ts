import { type Libp2pNetwork, libp2pNetwork } from '@hashloom/libp2p'
import type { browserNetwork } from '@hashloom/libp2p/browser'
import { createNode, type HashloomNode } from '@hashloom/node'
import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { launchBrowser } from '../peers/browser.ts'
import { bundleForBrowser, type Site, serveSite } from '../peers/chromium.ts'

// What the page's script puts in its global scope.
declare const hl: { createNode: typeof createNode; browserNetwork: typeof browserNetwork }
declare const tab: { network: Libp2pNetwork; heard: string[]; notes: string[] }

const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 90_000, interval: 50 })

let browser: Browser
let site: Site
let relay: HashloomNode<Libp2pNetwork>

beforeAll(async () => {
  const script = await bundleForBrowser(`
    import { browserNetwork } from '@hashloom/libp2p/browser'
    import { createNode } from '@hashloom/node'
    Object.assign(globalThis, { hl: { browserNetwork, createNode }, tab: { heard: [], notes: [] } })`)
  site = await serveSite({ '/': '<script type="module" src="/main.js"></script>', '/main.js': script })
  relay = await createNode({ network: libp2pNetwork({ listen: ['/ip4/127.0.0.1/tcp/0/ws'], relayServer: true }) })
  browser = await launchBrowser(['--allow-loopback-in-peer-connection'])
})

afterAll(async () => {
  await browser?.close()
  await site?.close()
  await relay?.close()
})

interface Peer {
  readonly page: Page
  readonly id: string
}

async function openPeer(): Promise<Peer> {
  const context = await browser.newContext()
  onTestFinished(() => context.close())
  const page = await context.newPage()
  await page.goto(site.url)
  const id = await page.evaluate(async (address) => {
    tab.network = (await hl.createNode({ network: hl.browserNetwork({ relays: [address] }) })).network
    return tab.network.id
  }, relay.network.addresses[0]!)
  return { page, id }
}

/** Two peers that do not know of each other yet. The first is the one that will dial WebRTC. */
async function openPair(): Promise<[Peer, Peer]> {
  const [a, b] = await Promise.all([openPeer(), openPeer()])
  return a.id < b.id ? [a, b] : [b, a]
}

/** On one topic, so that the relay introduces them. */
async function meet(pair: readonly Peer[]): Promise<void> {
  const join = async (topic: string): Promise<void> => {
    await tab.network.pubsub.subscribe(topic, { message: ({ from }) => void tab.heard.push(from) })
  }
  await Promise.all(pair.map(({ page }) => page.evaluate(join, pair[0]!.id)))
}

/** Each has one connection to the other, a direct one, and hears the other's messages. */
async function expectDirect([a, b]: readonly [Peer, Peer]): Promise<void> {
  const routes = (id: string): boolean[] =>
    tab.network.inspect.connections().flatMap(({ peer, direct }) => (peer === id ? [direct] : []))
  await until(async () =>
    expect([await a.page.evaluate(routes, b.id), await b.page.evaluate(routes, a.id)]).toEqual([[true], [true]]),
  )
  for (const [from, to] of [
    [a, b],
    [b, a],
  ] as const) {
    await to.page.evaluate(() => tab.heard.splice(0))
    await until(async () => {
      await from.page.evaluate((topic) => tab.network.pubsub.publish(topic, Uint8Array.of(1)), a.id)
      expect(await to.page.evaluate(() => tab.heard)).toContain(from.id)
    })
  }
}

test('a dialler that is slower than the peer that answers still finds its first channel open', async () => {
  const pair = await openPair()
  await pair[0].page.evaluate(() => {
    const { prototype } = RTCPeerConnection
    const { createDataChannel, addIceCandidate } = prototype
    const late = new WeakMap<RTCPeerConnection, Promise<unknown>>()
    prototype.createDataChannel = function (label, options) {
      const channel = createDataChannel.call(this, label, options)
      // Until the other side has closed the channel, or has had ample time to.
      const wait = new Promise((resolve) => {
        channel.addEventListener('close', resolve)
        channel.addEventListener('open', () => setTimeout(resolve, 1500))
      })
      if (!late.has(this))
        late.set(
          this,
          wait.then(() => tab.notes.push(channel.readyState)),
        )
      return channel
    }
    prototype.addIceCandidate = async function (this: RTCPeerConnection, candidate?: RTCIceCandidateInit | null) {
      await Reflect.apply(addIceCandidate, this, [candidate])
      await late.get(this)
    }
    // The other side's checks can connect it before it has read any candidate, so that news comes late as well.
    Object.defineProperty(prototype, 'onconnectionstatechange', {
      set(this: RTCPeerConnection, handler: () => void) {
        this.addEventListener('connectionstatechange', () => late.get(this)?.then(handler))
      },
    })
  })
  await meet(pair)
  await until(async () => expect(await pair[0].page.evaluate(() => tab.notes)).not.toEqual([]))
  expect(await pair[0].page.evaluate(() => tab.notes[0])).toBe('open')
  await expectDirect(pair)
})

test.each([
  ['dials', 0, 'createOffer'],
  ['answers', 1, 'createAnswer'],
] as const)('a handshake that fails twice on the side that %s is tried again', async (_, side, method) => {
  const pair = await openPair()
  await pair[side].page.evaluate((method) => {
    const original = RTCPeerConnection.prototype[method]
    Object.assign(RTCPeerConnection.prototype, {
      async [method](this: RTCPeerConnection) {
        if (tab.notes.push(method) <= 2) throw new Error('not this time')
        return Reflect.apply(original, this, [])
      },
    })
  }, method)
  await meet(pair)
  await expectDirect(pair)
  expect(await pair[side].page.evaluate(() => tab.notes.length)).toBeGreaterThan(2)
})

test('a direct connection that is lost is made again', async () => {
  const pair = await openPair()
  await meet(pair)
  await expectDirect(pair)
  await pair[0].page.evaluate((id) => tab.network.disconnect(id), pair[1].id)
  await expectDirect(pair)
})
