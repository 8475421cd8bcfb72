import type * as conformance from '@hashloom/conformance'
import type * as dag from '@hashloom/dag'
import type { Lease, Repository } from '@hashloom/interface'
import type * as idb from '@hashloom/store-idb'
import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { bundleForBrowser, launchChromium, type Site, serveSite } from '../peers/chromium.ts'

// What the page's script puts in its global scope.
declare const hl: typeof conformance & typeof idb & typeof dag
declare const tab: { repository: Repository; lease: Lease; heard: number; other: IDBDatabase }
declare function acknowledge(count: number): void

let browser: Browser
let site: Site

beforeAll(async () => {
  const script = await bundleForBrowser(`
    import * as conformance from '@hashloom/conformance'
    import { encodeBlock } from '@hashloom/dag'
    import * as idb from '@hashloom/store-idb'
    Object.assign(globalThis, { hl: { ...conformance, ...idb, encodeBlock }, tab: {} })`)
  site = await serveSite({ '/': '<script type="module" src="/main.js"></script>', '/main.js': script })
  browser = await launchChromium()
})

afterAll(async () => {
  await browser?.close()
  await site?.close()
})

/** Tabs that share their storage, each with the repository open. */
async function openTabs(count: number, prepare?: (page: Page) => Promise<unknown>): Promise<[Page, Page]> {
  const context = await browser.newContext()
  onTestFinished(() => context.close())
  const pages: Page[] = []
  while (pages.length < count) {
    const page = await context.newPage()
    await page.goto(site.url)
    await prepare?.(page)
    await page.evaluate(async () => {
      tab.repository = await hl.openIdbRepository('test')
    })
    pages.push(page)
  }
  return pages as [Page, Page]
}

const collectAll = (page: Page) =>
  page.evaluate(async () => {
    const collection = await tab.repository.startCollection()
    let swept = 0
    for await (const _ of collection.sweep(() => false)) swept++
    await collection.end()
    return swept
  })

const write = (page: Page) =>
  page.evaluate(() =>
    tab.repository
      .commit({ changes: [{ key: 'a', value: Uint8Array.of(1) }] })
      .then(String, (error) => `${error.code} ${error.message}`),
  )

test('the IndexedDB repository passes the conformance suites', async () => {
  const [page] = await openTabs(1)
  const { passed, failed } = await page.evaluate(() =>
    hl.runSuites((test) => {
      hl.testRepository(test, () => hl.openIdbRepository(crypto.randomUUID()))
      hl.testSharedRepository(test, () => {
        const name = crypto.randomUUID()
        return () => hl.openIdbRepository(name)
      })
    }),
  )
  expect(failed).toEqual([])
  expect(passed.length).toBeGreaterThan(50)
})

test("two tabs hear of each other's commits and lose no update, and a snapshot in one outlasts the other's", async () => {
  const tabs = await openTabs(2)
  await tabs[0].evaluate(async () => {
    tab.heard = 0
    tab.repository.datastore.watch!(() => tab.heard++)
    await tab.repository.commit({ changes: [{ key: 'count', value: Uint8Array.of(0) }] })
  })
  const snapshot = await tabs[0].evaluateHandle(() => tab.repository.datastore.snapshot())
  const count = async () => {
    const { datastore } = tab.repository
    for (let done = 0; done < 40; ) {
      const value = await datastore.get('count')
      const changes = [{ key: 'count', value: Uint8Array.of(value![0]! + 1) }]
      if (await datastore.commit({ conditions: [{ key: 'count', value }], changes })) done++
    }
  }
  await Promise.all(tabs.map((page) => page.evaluate(count)))
  expect(await tabs[1].evaluate(async () => (await tab.repository.datastore.get('count'))![0])).toBe(80)
  expect(await snapshot.evaluate(async (frozen) => (await frozen.get('count'))![0])).toBe(0)
  await expect.poll(() => tabs[0].evaluate(() => tab.heard), { timeout: 30_000 }).toBe(40)
})

test("a tab's lease binds another tab's collection, ends with the tab, and leaves no record behind", async () => {
  const [writer, collector] = await openTabs(2)
  await writer.evaluate(async () => {
    tab.lease = await tab.repository.lease()
    await tab.lease.putMany([await hl.encodeBlock('held')])
  })
  expect(await collectAll(collector)).toBe(0)
  await writer.close()
  await expect.poll(() => collectAll(collector), { timeout: 30_000 }).toBe(1)
  const records = await collector.evaluate(async () => {
    const done = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => request.addEventListener('success', () => resolve(request.result)))
    return done((await done(indexedDB.open('test'))).transaction('holds').objectStore('holds').count())
  })
  expect(records).toBe(0)
})

test('a tab that is closed in mid-write loses no write that had resolved, and leaves no half of one', async () => {
  const [writer, reader] = await openTabs(2)
  let acknowledged = 0
  await writer.exposeFunction('acknowledge', (count: number) => {
    acknowledged = count
  })
  await writer.evaluate(() => {
    void (async () => {
      for (let n = 1; ; n++) {
        const block = await hl.encodeBlock([n, new Uint8Array(100_000)])
        const changes = ['a', 'b'].map((half) => ({ key: `${half}/${n}`, value: block.cid.bytes }))
        await tab.repository.commit({ blocks: [block], changes })
        acknowledge(n)
      }
    })()
  })
  await expect.poll(() => acknowledged, { timeout: 30_000 }).toBeGreaterThan(20)
  await writer.close()
  const counts = await reader.evaluate(async () => {
    const { datastore, blocks } = tab.repository
    const found = { a: 0, b: 0, blocks: 0 }
    for await (const { key } of datastore.range()) found[key[0] as 'a' | 'b']++
    for await (const cid of blocks.cids()) if ((await blocks.get(cid)).length > 100_000) found.blocks++
    return found
  })
  expect(counts.a).toBeGreaterThanOrEqual(acknowledged)
  expect(counts).toEqual({ a: counts.a, b: counts.a, blocks: counts.a })
})

// Chromium keeps a value of more than 64 KiB in a file of its own.
test.each([60_000, 200_000])(
  'a quota full of %i-byte blocks is ERR_DISK_FULL, reads go on, and a collection makes room',
  async (size) => {
    const [page] = await openTabs(1, async (page) => {
      const session = await page.context().newCDPSession(page)
      await session.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 2_000_000 })
    })
    const { code, resolved, stored, readable } = await page.evaluate(async (size) => {
      const { repository } = tab
      const written = []
      let code: string | undefined
      while (code === undefined && written.length < 500) {
        const block = await hl.encodeBlock(new Uint8Array(size).map(() => Math.random() * 256))
        try {
          await repository.commit({ blocks: [block], changes: [{ key: String(block.cid), value: new Uint8Array() }] })
          written.push(block.cid)
        } catch (error) {
          code = (error as { code: string }).code
        }
      }
      let stored = 0
      const snapshot = await repository.datastore.snapshot()
      for await (const _ of snapshot.range()) stored++
      snapshot.release()
      return {
        code,
        resolved: written.length,
        stored,
        readable: (await Promise.all(written.map((cid) => repository.blocks.get(cid)))).length,
      }
    }, size)
    expect(resolved).toBeGreaterThan(5)
    expect({ code, stored, readable }).toEqual({ code: 'ERR_DISK_FULL', stored: resolved, readable: resolved })
    expect(await collectAll(page)).toBe(resolved)
    expect(await write(page)).toBe('true')
  },
)

test('a database that is deleted, or cleared with the site data, is ERR_CLOSED and says so', async () => {
  const [page, other] = await openTabs(2)
  await other.evaluate(
    () => new Promise((resolve) => indexedDB.deleteDatabase('test').addEventListener('success', () => resolve(0))),
  )
  expect(await write(page)).toMatch(/^ERR_CLOSED .*"test" was deleted/)
  await page.evaluate(async () => {
    tab.repository = await hl.openIdbRepository('test')
  })
  expect(await write(page)).toBe('true')
  await (await page.context().newCDPSession(page)).send('Storage.clearDataForOrigin', {
    origin: site.url,
    storageTypes: 'indexeddb',
  })
  await expect.poll(() => write(page), { timeout: 30_000 }).toMatch(/^ERR_CLOSED .*was deleted with the site's data/)
})

test("a database that is blocked, newer, somebody else's or forbidden is named as such", async () => {
  const [page] = await openTabs(1)
  const errors = await page.evaluate(async () => {
    const raw = (name: string, version: number) =>
      new Promise<IDBDatabase>((resolve) => {
        const request = indexedDB.open(name, version)
        request.onsuccess = () => resolve(request.result)
      })
    const attempt = (name: string, timeout?: number) =>
      hl.openIdbRepository(name, { timeout }).then(String, (error) => `${error.code} ${error.message}`)
    tab.other = await raw('blocked', 1)
    indexedDB.deleteDatabase('blocked')
    await Promise.all([raw('newer', 2), raw('foreign', 1)])
    return [await attempt('blocked', 200), await attempt('newer'), await attempt('foreign')]
  })
  expect(errors).toEqual([
    expect.stringMatching(/^ERR_TIMEOUT .*blocked by another tab/),
    expect.stringMatching(/^ERR_VERSION .*newer version/),
    expect.stringMatching(/^ERR_INVALID .*not a Hashloom repository/),
  ])

  // A sandboxed frame has no storage, like a page whose site data the user has blocked.
  const source = await (await fetch(`${site.url}/main.js`)).text()
  await page.setContent('<iframe sandbox="allow-scripts" srcdoc="a frame"></iframe>')
  const frame = page.frames()[1]!
  await frame.addScriptTag({ content: source, type: 'module' })
  await frame.waitForFunction('globalThis.hl')
  expect(await frame.evaluate(() => hl.openIdbRepository('test').catch((error) => error.code))).toMatch(
    /^ERR_(DENIED|UNSUPPORTED)$/,
  )
})

/** Starts a write and two reads that wait behind a transaction which never ends, and gives their error codes. */
const startWaitingCalls = (page: Page) =>
  page.evaluateHandle(async () => {
    const { blocks, datastore } = tab.repository
    const block = await hl.encodeBlock('under way')
    const request = indexedDB.open('test')
    await new Promise((resolve) => request.addEventListener('success', resolve))
    const data = request.result.transaction(['blocks', 'data'], 'readwrite').objectStore('data')
    const spin = (): void => data.get(0).addEventListener('success', spin)
    spin()
    const pending = [blocks.putMany([block]), blocks.has(block.cid), datastore.get('a')]
    return pending.map((call) => call.then(String, (error) => error.code))
  })

test('calls that are under way when the site data is cleared are ERR_CLOSED too', async () => {
  const [page] = await openTabs(1)
  const calls = await startWaitingCalls(page)
  await (await page.context().newCDPSession(page)).send('Storage.clearDataForOrigin', {
    origin: site.url,
    storageTypes: 'indexeddb',
  })
  expect(await calls.evaluate((codes) => Promise.all(codes))).toEqual(['ERR_CLOSED', 'ERR_CLOSED', 'ERR_CLOSED'])
})

// Chromium does this to a transaction in about one clearing of fifty.
test('they are ERR_CLOSED even if the browser closes the database and tells their transactions nothing', async () => {
  const [page] = await openTabs(1)
  await page.evaluate(() => {
    const { transaction } = IDBDatabase.prototype
    IDBDatabase.prototype.transaction = function (names, ...rest) {
      if ([...names].includes('holds')) setTimeout(() => this.dispatchEvent(new Event('close')))
      return transaction.call(this, names, ...rest)
    }
  })
  const calls = await startWaitingCalls(page)
  expect(await calls.evaluate((codes) => Promise.all(codes))).toEqual(['ERR_CLOSED', 'ERR_CLOSED', 'ERR_CLOSED'])
})

test('an open that has timed out does not make the database again after its deletion', async () => {
  const [page] = await openTabs(1)
  const [code, oldVersion] = await page.evaluate(async () => {
    const next = (target: EventTarget, type: string) =>
      new Promise<Event>((resolve) => target.addEventListener(type, resolve))
    const blocker = indexedDB.open('doomed')
    await next(blocker, 'success')
    await next(indexedDB.deleteDatabase('doomed'), 'blocked')
    const code = await hl.openIdbRepository('doomed', { timeout: 1 }).catch((error) => error.code)
    blocker.result.close()
    // Requests are served in order, and a deletion tells the version that it found.
    return [code, ((await next(indexedDB.deleteDatabase('doomed'), 'success')) as IDBVersionChangeEvent).oldVersion]
  })
  expect([code, oldVersion]).toEqual(['ERR_TIMEOUT', 0])
})

test('a write that is aborted while it waits is not stored, and spares those beside it', async () => {
  const [page] = await openTabs(1)
  const outcome = await page.evaluate(async () => {
    const { commit, datastore } = tab.repository
    const controller = new AbortController()
    const writes = ['a', 'b', 'c'].map((key) =>
      commit({ changes: [{ key, value: Uint8Array.of(1) }] }, key === 'b' ? controller : {}).catch(String),
    )
    controller.abort('stop')
    const [results, keys] = [await Promise.all(writes), [] as string[]]
    for await (const { key } of datastore.range()) keys.push(key)
    return { results, keys }
  })
  expect(outcome).toEqual({ results: [true, 'stop', true], keys: ['a', 'c'] })
})

test('more writes at once than a call can have arguments all resolve', async () => {
  const [page] = await openTabs(1)
  const stored = await page.evaluate(async () => {
    const results = await Promise.all(Array.from({ length: 150_000 }, () => tab.repository.commit({ changes: [] })))
    return results.filter(Boolean).length
  })
  expect(stored).toBe(150_000)
})

test('what was noted for a snapshot is cleared by the first write after it', async () => {
  const [page] = await openTabs(1)
  const counts = await page.evaluate(async () => {
    const done = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => request.addEventListener('success', () => resolve(request.result)))
    const database = await done(indexedDB.open('test'))
    async function commitAndCount(key: string): Promise<number[]> {
      await tab.repository.commit({ blocks: [await hl.encodeBlock(key)], changes: [{ key, value: Uint8Array.of(1) }] })
      return Promise.all(['undo', 'holds'].map((name) => done(database.transaction(name).objectStore(name).count())))
    }
    const snapshot = await tab.repository.datastore.snapshot()
    const during = await commitAndCount('a')
    snapshot.release()
    while ((await navigator.locks.query()).held!.length > 0);
    return [during, await commitAndCount('b')]
  })
  expect(counts).toEqual([
    [1, 1],
    [0, 0],
  ])
})
