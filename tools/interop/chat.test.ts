import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { openRoom } from '../../docs/examples/chat/room.js'
import { startRelay, startSite } from '../../docs/examples/chat/server.js'
import { launchChromium } from '../peers/chromium.ts'

const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 60_000, interval: 50 })
const directory = mkdtempSync(join(tmpdir(), 'hashloom-chat-'))
const attachment = Buffer.from(seededBytes(20 << 20, 'attachment'))

let browser: Browser
let relay: Awaited<ReturnType<typeof startRelay>>
let site: Awaited<ReturnType<typeof startSite>>

beforeAll(async () => {
  relay = await startRelay({ directory, port: 0 })
  const current = { address: relay.address, keep: (id: string) => relay.keep(id) }
  // So that WebRTC works on a machine with no other interface.
  const loopback = ['--allow-loopback-in-peer-connection']
  ;[site, browser] = await Promise.all([startSite({ relay: current, port: 0 }), launchChromium(loopback)])
})

afterAll(async () => {
  await browser?.close()
  await site?.close()
  await relay?.close()
  rmSync(directory, { recursive: true, force: true })
})

/** A person with a browser profile of their own. Without `webRtc`, all that they send goes through the relay. */
async function person(name: string, url: string, { webRtc = false } = {}): Promise<Page> {
  const context = await browser.newContext()
  const errors: string[] = []
  onTestFinished(async () => {
    await context.close()
    expect(errors).toEqual([])
  })
  if (!webRtc) await context.addInitScript('delete globalThis.RTCPeerConnection')
  const page = await context.newPage()
  page.setDefaultTimeout(60_000)
  page.on('pageerror', (error) => errors.push(`${name}: ${error.stack}`))
  await page.goto(url)
  await page.waitForSelector('#fields:enabled')
  await page.fill('#name', name)
  return page
}

/** The driver hands a page the bytes of any other file as text, which is slow. */
function fileOnDisk(bytes: Uint8Array): string {
  const path = join(temporaryDirectory(), 'attachment.bin')
  writeFileSync(path, bytes)
  return path
}

async function say(page: Page, text: string, file?: Parameters<Page['setInputFiles']>[1]): Promise<void> {
  if (file) await page.setInputFiles('#file', file)
  await page.fill('#text', text)
  await page.press('#text', 'Enter')
  await page.getByText(text, { exact: true }).waitFor()
  await page.waitForSelector('#fields:enabled')
}

const texts = (page: Page, selector = '.text') => page.locator(selector).allTextContents()
const shows = (page: Page, selector: string, expected: unknown[]) =>
  until(async () => expect(await texts(page, selector)).toEqual(expected))

async function downloaded(page: Page): Promise<Buffer> {
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('.file')])
  return readFileSync(await download.path())
}

test('two browsers share messages and a 20 MiB file through the relay, one goes offline, and a Node peer agrees', async () => {
  const first = await person('First', site.url)
  const second = await person('Second', first.url())
  await shows(first, '#people .who, #people .route', ['Second', 'relayed'])
  await say(first, 'hello')
  await shows(second, '.text', ['hello'])
  await say(second, 'a file', fileOnDisk(attachment))
  expect((await downloaded(first)).equals(attachment)).toBe(true)

  await second.evaluate('navigator.serviceWorker.ready.then(() => {})')
  await second.context().setOffline(true)
  await second.waitForSelector('#state[data-state=offline]')
  await say(second, 'written offline')
  await say(first, 'written meanwhile')
  await second.reload()
  await shows(second, '.text', ['hello', 'a file', 'written offline'])
  await second.waitForSelector('#state[data-state=offline]')
  expect(await texts(first)).toEqual(['hello', 'a file', 'written meanwhile'])

  await second.context().setOffline(false)
  await until(async () => expect(await texts(first)).toHaveLength(4))
  const agreed = await texts(first)
  await shows(second, '.text', agreed)
  for (const page of [first, second]) await page.waitForSelector('#state[data-state=synced]')

  const id = new URL(first.url()).hash.slice(1)
  const node = await createNode({ network: libp2pNetwork({ peers: [relay.address] }) })
  onTestFinished(() => node.close())
  const room = await openRoom(node, id)
  await room.synced()
  const messages = (await room.all()).map(({ value }) => value)
  expect(messages.map(({ text }) => text)).toEqual(agreed)
  expect(Buffer.compare(await collectBytes(node.cat(messages[1].file.cid)), attachment)).toBe(0)
})

test('a message, a name or a file name made of HTML shows as text, and malformed messages not at all', async () => {
  const html = '<img src=x onerror="top.hit=1"><b>x</b>'
  const reader = await person('Reader', `${site.url}#html`)
  const writer = await person(html, reader.url())
  await say(writer, `<script>top.hit=1</script>${html}`, {
    name: html,
    mimeType: 'text/html',
    buffer: Buffer.from(html),
  })

  const node = await createNode({ network: libp2pNetwork({ peers: [relay.address] }) })
  onTestFinished(() => node.close())
  const room = await openRoom(node, 'html')
  await room.synced()
  const valid = { name: 'Node', text: 'last', time: 0 }
  await room.addMany([
    null,
    7,
    { ...valid, text: {} },
    { ...valid, file: { cid: 'x' } },
    { ...valid, file: null },
    valid,
  ])

  await until(async () => expect((await texts(reader)).sort()).toEqual([`<script>top.hit=1</script>${html}`, 'last']))
  await shows(reader, '.file-name, #people .who', [html, html])
  expect(await texts(reader, '.author')).toContain(html)
  expect(await reader.locator('#messages :is(img, script), #people :is(img, b), #error:visible').count()).toBe(0)
  expect(await reader.evaluate('top.hit')).toBeUndefined()
})

test('browsers upgrade to WebRTC and outlast the relay, and one that lost it catches up when it is back', async () => {
  const first = await person('First', `${site.url}#outage`, { webRtc: true })
  const second = await person('Second', first.url(), { webRtc: true })
  const third = await person('Third', first.url())
  // The side that dials is done first, and the other needs the relay until it is done too.
  for (const page of [first, second])
    await until(async () => expect((await texts(page, '#people .route')).sort()).toEqual(['direct', 'relayed']))

  const port = Number(/tcp\/(\d+)/.exec(relay.address)![1])
  await relay.close()
  await shows(first, '#relay', ['Relay unreachable, retrying'])
  await third.waitForSelector('#state[data-state=offline]')
  await say(third, 'stranded')
  await say(first, 'direct', fileOnDisk(attachment.subarray(0, 3 << 20)))
  expect((await downloaded(second)).equals(attachment.subarray(0, 3 << 20))).toBe(true)
  expect(await texts(second)).toEqual(['direct'])

  relay = await startRelay({ directory, port })
  for (const page of [first, second, third]) {
    await until(async () => expect((await texts(page)).sort()).toEqual(['direct', 'stranded']))
  }
})
