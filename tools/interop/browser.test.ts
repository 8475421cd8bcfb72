import { join } from 'node:path'
import type * as importer from '@hashloom/importer'
import { createNode, type HashloomNode } from '@hashloom/node'
import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { writeEntries } from '#testing/unixfs-vectors.ts'
import { inFirefox, launchBrowser } from '../peers/browser.ts'
import { bundleForBrowser, type Site, serveSite } from '../peers/chromium.ts'
import { createKubo } from '../peers/kubo.ts'

// What the page's script puts in its global scope.
declare const hl: typeof importer & { createNode: typeof createNode }
declare const tab: { node: HashloomNode; dropped: Promise<string>; seen: string[] }

let browser: Browser
let site: Site

beforeAll(async () => {
  const script = await bundleForBrowser(`
    import * as importer from '@hashloom/importer'
    import { createNode } from '@hashloom/node'
    Object.assign(globalThis, { hl: { ...importer, createNode }, tab: {} })`)
  const page =
    '<body style="height: 100vh"><input type="file" webkitdirectory><script type="module" src="/main.js"></script>'
  site = await serveSite({ '/': page, '/main.js': script })
  browser = await launchBrowser()
})

afterAll(async () => {
  await browser?.close()
  await site?.close()
})

async function openPage(beside?: Page): Promise<Page> {
  const context = beside?.context() ?? (await browser.newContext())
  onTestFinished(() => context.close())
  const page = await context.newPage()
  await page.goto(site.url)
  return page
}

// The driver can hand a page a folder only in Chromium.
test.skipIf(inFirefox)('a folder that is chosen or dropped has the CID that Kubo gives', async () => {
  const home = temporaryDirectory()
  // More than the hundred entries that one call of a directory reader gives.
  const many = Array.from({ length: 120 }, (_, n) => ({ path: `site/many/${n}.txt`, content: seededBytes(10, n) }))
  writeEntries(home, [
    { path: 'site/large', content: seededBytes(5_000_000) },
    { path: 'site/.secret', content: seededBytes(1) },
    ...many,
  ])
  const folder = join(home, 'site')
  const kubo = createKubo()
  onTestFinished(() => kubo.remove())
  const expected = kubo.text('add', '-r', '-Q', '--only-hash', folder)

  const page = await openPage()
  await page.setInputFiles('input', folder)
  const chosen = await page.evaluate(async () => {
    const node = await hl.createNode({ directory: 'files' })
    async function rootOf(entries: importer.ImportEntries): Promise<string> {
      let root = ''
      for await (const { cid } of node.addAll(entries)) root = String(cid)
      return root
    }
    document.body.ondragover = (event) => event.preventDefault()
    tab.dropped = new Promise((resolve) => {
      document.body.ondrop = (event) => {
        event.preventDefault()
        resolve(rootOf(hl.droppedEntries(event.dataTransfer!)))
      }
    })
    return rootOf(hl.fileEntries(document.querySelector('input')!.files!))
  })
  const session = await page.context().newCDPSession(page)
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 300,
      y: 300,
      data: { items: [], files: [folder], dragOperationsMask: 1 },
    })
  }
  expect([chosen, await page.evaluate(() => tab.dropped)]).toEqual([expected, expected])
})

test.each(['sha2-256', 'blake3'])(
  'an import of a stream with %s lets the page run, and reads only as fast as it stores',
  async (hash) => {
    const { cid, turns, ahead } = await (await openPage()).evaluate(async (hash) => {
      let [turns, made, stored, ahead] = [0, 0, 0, 0]
      const stream = new ReadableStream({
        pull(controller) {
          ahead = Math.max(ahead, made - stored / 2 ** 20)
          if (made === 48) controller.close()
          else controller.enqueue(new Uint32Array(2 ** 18).map((_, index) => made * 2 ** 18 + index))
          made++
        },
      })
      const timer = setInterval(() => turns++)
      const putMany = async (blocks: readonly { bytes: Uint8Array }[]) => {
        for (const { bytes } of blocks) stored += bytes.length
      }
      const { cid } = await hl.importFile({ putMany }, stream, { profile: hl.createProfile({ hash }) })
      clearInterval(timer)
      return { cid: String(cid), turns, ahead }
    }, hash)
    const node = await createNode()
    onTestFinished(() => node.close())
    expect(cid).toBe(
      String(
        (
          await node.add(
            new Uint32Array(48 * 2 ** 18).map((_, index) => index),
            { hash, onlyHash: true },
          )
        ).cid,
      ),
    )
    expect(turns).toBeGreaterThanOrEqual(8)
    expect(ahead).toBeLessThan(32)
  },
)

test("two tabs share a node's identity, databases and drive, and all of it outlasts a collection and a reload", async () => {
  const first = await openPage()
  const tabs = [first, await openPage(first)]
  const start = async () => {
    tab.node = await hl.createNode({ directory: 'shared' })
    return tab.node.identity.id
  }
  const [id, otherId] = await Promise.all(tabs.map((page) => page.evaluate(start)))
  expect(otherId).toBe(id)
  await first.evaluate(async () => {
    tab.seen = []
    const changes = (await tab.node.keyvalue('notes')).watch()
    void (async () => {
      for await (const { key } of changes) tab.seen.push(key)
    })()
  })
  const write = async (name: number) => {
    const [db, drive] = [await tab.node.keyvalue('notes'), await tab.node.drive('files')]
    for (let n = 0; n < 10; n++) await db.put(`${name}/${n}`, n)
    await drive.write(`/from-${name}`, `text ${name}`)
    await tab.node.gc()
  }
  await Promise.all(tabs.map((page, name) => page.evaluate(write, name)))
  await expect.poll(() => first.evaluate(() => tab.seen.length), { timeout: 30_000 }).toBe(20)

  await first.reload()
  expect(await first.evaluate(start)).toBe(id)
  const state = await first.evaluate(async () => {
    const [db, drive] = [await tab.node.keyvalue('notes'), await tab.node.drive('files')]
    const texts: string[] = []
    for await (const bytes of tab.node.cat(`${await drive.root()}/from-1`)) texts.push(new TextDecoder().decode(bytes))
    return [(await db.all()).length, (await db.heads()).length, texts]
  })
  expect(state).toEqual([20, 1, ['text 1']])
})
