import type * as conformance from '@hashloom/conformance'
import type * as dag from '@hashloom/dag'
import type { Lease, Repository } from '@hashloom/interface'
import type * as idb from '@hashloom/store-idb'
import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { inFirefox, launchBrowser } from '../peers/browser.ts'
import { bundleForBrowser, type Site, serveSite } from '../peers/chromium.ts'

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
  browser = await launchBrowser()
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

/** For tests that set a quota or clear the site's data, which the driver can do only there. */
const inChromium = test.skipIf(inFirefox)

// Chromium keeps a value of more than 64 KiB in a file of its own.
inChromium.each([60_000, 200_000])(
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

inChromium('a database that is deleted, or cleared with the site data, is ERR_CLOSED and says so', async () => {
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

inChromium('calls that are under way when the site data is cleared are ERR_CLOSED too', async () => {
  const [page] = await openTabs(1)
  const calls = await startWaitingCalls(page)
  await (await page.context().newCDPSession(page)).send('Storage.clearDataForOrigin', {
    origin: site.url,
    storageTypes: 'indexeddb',
  })
  expect(await calls.evaluate((codes) => Promise.all(codes))).toEqual(['ERR_CLOSED', 'ERR_CLOSED', 'ERR_CLOSED'])
})

/** No browser here drops a connection when asked to, so the page does what Safari does, in each of its ways. */
const rememberConnection = (page: Page) =>
  page.evaluate(() => {
    const { transaction } = IDBDatabase.prototype
    IDBDatabase.prototype.transaction = function (...args) {
      tab.other = this
      return transaction.apply(this, args)
    }
  })

test.each(['with an event', 'in silence', 'under a write'])(
  'a connection that is dropped %s is made again, and leases and snapshots hold',
  async (how) => {
    const [page, other] = await openTabs(2, rememberConnection)
    const outcome = await page.evaluate(async (how) => {
      const { datastore, commit } = tab.repository
      const count = (from: number) =>
        commit({
          conditions: [{ key: 'n', value: Uint8Array.of(from) }],
          changes: [{ key: 'n', value: Uint8Array.of(from + 1) }],
        })
      await commit({ changes: [{ key: 'n', value: Uint8Array.of(0) }] })
      const [snapshot, lease] = [await datastore.snapshot(), await tab.repository.lease()]
      await lease.putMany([await hl.encodeBlock('held')])

      const dropped = tab.other
      const drop = () => {
        dropped.close()
        if (how !== 'in silence') dropped.dispatchEvent(new Event('close'))
      }
      if (how === 'under a write') {
        // Its transaction is not told, and goes on as if nothing had happened.
        const { get } = IDBObjectStore.prototype
        IDBObjectStore.prototype.get = function (key) {
          IDBObjectStore.prototype.get = get
          queueMicrotask(drop)
          return get.call(this, key)
        }
      } else drop()
      const written = [await count(0), await count(1)]
      return [written, (await datastore.get('n'))![0], (await snapshot.get('n'))![0], tab.other === dropped]
    }, how)
    expect(outcome).toEqual([[true, true], 2, 0, false])
    expect(await collectAll(other)).toBe(0)
  },
)

test('a write whose fate a dropped connection leaves open says so, and is not made twice', async () => {
  const [page] = await openTabs(1, rememberConnection)
  await page.evaluate(() => {
    const { put } = IDBObjectStore.prototype
    IDBObjectStore.prototype.put = function (...args) {
      IDBObjectStore.prototype.put = put
      const request = put.apply(this, args)
      request.onsuccess = () => tab.other.dispatchEvent(new Event('close'))
      return request
    }
  })
  expect(await write(page)).toMatch(/^ERR_IO .*may or may not be stored/)
  expect(await write(page)).toBe('true')
})

test('a connection is not made again to a database that another tab has started afresh', async () => {
  const [page, other] = await openTabs(2, rememberConnection)
  expect(await write(page)).toBe('true')
  await page.evaluate(() => tab.other.close())
  await other.evaluate(async () => {
    await new Promise((resolve) => indexedDB.deleteDatabase('test').addEventListener('success', resolve))
    tab.repository = await hl.openIdbRepository('test')
  })
  expect(await write(other)).toBe('true')
  expect(await write(page)).toMatch(/^ERR_CLOSED .*was deleted/)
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
