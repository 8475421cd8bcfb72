import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { Server } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { torture } from '#testing/effort.ts'
import { seededBytes } from '#testing/random.ts'
import { collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { MAX_TEXT, openRoom, post } from '../../docs/examples/chat/room.js'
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
  const current = { address: relay.address, has: (id) => relay.has(id), keep: (id) => relay.keep(id) }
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
async function person(name: string, url: string, { webRtc = false, quota = 0 } = {}): Promise<Page> {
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
  if (quota > 0) {
    const session = await context.newCDPSession(page)
    await session.send('Storage.overrideQuotaForOrigin', { origin: new URL(url).origin, quotaSize: quota })
  }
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
  await page.locator('.text').getByText(text, { exact: true }).waitFor()
}

/** A Node program in a room. */
async function program(id: string) {
  const node = await createNode({ network: libp2pNetwork({ peers: [relay.address] }) })
  onTestFinished(() => node.close())
  return { node, room: await openRoom(node, id) }
}

const texts = (page: Page, selector = '.text') => page.locator(selector).allTextContents()
const shows = (page: Page, selector: string, expected: unknown[]) =>
  until(async () => expect(await texts(page, selector)).toEqual(expected))

async function downloaded(page: Page): Promise<Buffer> {
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('.file')])
  return readFileSync(await download.path())
}

test('a 20 MiB file outlasts a sender who leaves at "Up to date", and downloads although the storage is full', async () => {
  const sender = await person('Sender', site.url)
  await say(sender, 'a file', fileOnDisk(attachment))
  await shows(sender, '#state', ['Up to date'])
  await sender.close()

  const reader = await person('Reader', sender.url(), { quota: 5_000_000 })
  expect((await downloaded(reader)).equals(attachment)).toBe(true)
  await reader.setInputFiles('#file', fileOnDisk(seededBytes(6 << 20, 'another')))
  await reader.fill('#text', 'no room for this')
  await reader.press('#text', 'Enter')
  await until(async () => expect(await reader.textContent('#error-text')).toMatch(/quota|full/))
  expect(await reader.inputValue('#text')).toBe('no room for this')
})

test('two browsers share messages and a file through the relay, one goes offline, and a Node peer agrees', async () => {
  const small = attachment.subarray(0, 2 << 20)
  const first = await person('First', site.url)
  const second = await person('Second', first.url())
  await shows(first, '#people .who, #people .route', ['Second', 'relayed'])
  await say(first, 'hello')
  await shows(second, '.text', ['hello'])
  await say(second, 'a file', fileOnDisk(small))
  expect((await downloaded(first)).equals(small)).toBe(true)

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

  const { node, room } = await program(new URL(first.url()).hash.slice(1))
  await room.synced()
  const { items } = await room.page('order')
  expect(items.map(({ value }) => value.text)).toEqual(agreed)
  expect(Buffer.compare(await collectBytes(node.cat(items[1].value.file.cid)), small)).toBe(0)
  await expect(room.put({ ...items[0].value, text: 'forged' })).rejects.toMatchObject({ code: 'ERR_DENIED' })
  await expect(room.del(items[0].key)).rejects.toMatchObject({ code: 'ERR_DENIED' })
})

test('a damaged link gives a notice, a visit takes no room at the relay, and no key or pasted line is lost', async () => {
  const page = await person('Typist', `${site.url}#typing`)
  await page.goto(`${site.url}#typing.`)
  await page.waitForSelector('#bad-link:visible')
  expect(page.url()).toBe(`${site.url}#typing.`)
  await page.click('#guess')
  await page.waitForSelector('#empty:visible')
  expect([page.url(), relay.has('typing')]).toEqual([`${site.url}#typing`, false])

  await page.keyboard.type('first line\nsecond line\n')
  const pasted = ['a', 'b', 'c'].map((letter) => letter.repeat(1700)).join('\n')
  await page.keyboard.insertText(pasted)
  await page.keyboard.press('Enter')
  await shows(page, '.text', ['first line', 'second line', pasted])
  await page.keyboard.insertText('x '.repeat(MAX_TEXT))
  await page.keyboard.press('Enter')
  expect(await page.textContent('#error-text')).toContain(`at most ${MAX_TEXT} characters`)
  expect(await page.inputValue('#text')).toHaveLength(2 * MAX_TEXT)
  await shows(page, '#state', ['Up to date'])
  expect(relay.has('typing')).toBe(true)
})

test("a full relay's refusal is shown, and the page loads while its server hangs", async () => {
  const full = await startRelay({ directory: temporaryDirectory(), port: 0, maxRooms: 0 })
  onTestFinished(() => full.close())
  const own = await startSite({ relay: full, port: 0 })
  const page = await person('Latecomer', own.url)
  await say(page, 'anybody?')
  await shows(page, '#state', ['Not kept: the relay takes no more rooms'])

  await page.evaluate('navigator.serviceWorker.ready.then(() => {})')
  await own.close()
  const hanging = new Server().listen(Number(new URL(own.url).port), '127.0.0.1')
  onTestFinished(() => hanging.close().closeAllConnections())
  await page.reload()
  await shows(page, '.text', ['anybody?'])
})

test('a long room is never called empty, and new messages leave a reader at its start in place', async () => {
  const length = torture ? 3000 : 450
  await relay.keep('long')
  const { node, room } = await program('long')
  const messageAt = (place) => ({ _id: `${node.identity.id}/${place}`, name: 'Node', text: `${place}`, place, time: 0 })
  await room.putMany(Array.from({ length }, (_, place) => messageAt(place)))
  await room.synced({ mutual: true })

  const page = await person('Reader', `${site.url}#long`)
  await page.getByText(`${length - 1}`, { exact: true }).waitFor()
  // Nothing hides this text again but the element around it.
  expect(await page.getAttribute('#empty', 'hidden')).toBe('')
  for (let shown = 200; shown < length; shown += 200) {
    await page.click('#more')
    await until(async () => expect(await page.locator('.text').count()).toBe(Math.min(length, shown + 200)))
  }
  await page.waitForSelector('#more', { state: 'hidden' })

  const first = page.locator('.message').first()
  await first.scrollIntoViewIfNeeded()
  const before = await first.boundingBox()
  await page.evaluate(() => {
    const touched = Object.assign(globalThis, { touched: 0 })
    new MutationObserver((records) => {
      for (const { addedNodes, removedNodes } of records) touched.touched += addedNodes.length + removedNodes.length
    }).observe(document.getElementById('messages')!, { childList: true })
  })
  await say(page, 'mine')
  await post(room, { name: 'Node', text: 'theirs' })
  await page.getByText('theirs').waitFor()
  expect(Math.abs((await first.boundingBox())!.y - before!.y)).toBeLessThan(2)
  expect([await first.locator('.text').textContent(), await page.evaluate('touched')]).toEqual(['0', 2])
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

  const { node, room } = await program('html')
  await room.synced()
  const valid = { name: 'Node', text: 'last', place: 9, time: 0 }
  const faults = [{ name: 7 }, { text: {} }, { place: 'x' }, { file: { cid: 'x' } }, { file: null }, {}]
  await room.putMany(faults.map((fault, n) => ({ _id: `${node.identity.id}/${n}`, ...valid, ...fault })))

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
