// The IndexedDB repository in a browser with a profile on disk: short of space, restarted, and beyond one page of keys.
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type * as dag from '@hashloom/dag'
import type { Repository } from '@hashloom/interface'
import type * as idb from '@hashloom/store-idb'
import { type BrowserContext, chromium, type Page } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { seed, seededBytes } from '#testing/random.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { bundleForBrowser, chromiumOptions, launchChromium, type Site, serveSite } from '../peers/chromium.ts'

// What the page's script puts in its global scope.
declare const hl: typeof idb & typeof dag
declare const tab: { repository: Repository }
/** Bytes that do not compress. */
declare function noise(size: number): Uint8Array
/** `ok`, or the code of the error. */
declare function outcome(call: Promise<unknown>): Promise<string>

let site: Site

beforeAll(async () => {
  const script = await bundleForBrowser(`
    import { encodeBlock } from '@hashloom/dag'
    import * as idb from '@hashloom/store-idb'
    Object.assign(globalThis, {
      hl: { ...idb, encodeBlock },
      tab: {},
      noise: (size) => new Uint8Array(size).map(() => Math.random() * 256),
      outcome: (call) => call.then(() => 'ok', (error) => error.code),
    })`)
  site = await serveSite({ '/': '<script type="module" src="/main.js"></script>', '/main.js': script })
})

afterAll(() => site?.close())

async function visit(context: BrowserContext, quotaSize?: number): Promise<Page> {
  onTestFinished(() => context.close())
  const page = await context.newPage()
  await page.goto(site.url)
  const session = await context.newCDPSession(page)
  if (quotaSize) await session.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize })
  await page.evaluate(async () => {
    tab.repository = await hl.openIdbRepository('test')
  })
  return page
}

const canMount = spawnSync('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', '/mnt']).status === 0

// Chromium keeps a value of more than 64 KiB in a file of its own, and fails in another way.
test.skipIf(!canMount).each([20_000, 300_000])(
  'a disk that fills with %i-byte blocks is ERR_DISK_FULL on every call, and loses no write that had resolved',
  async (size) => {
    const directory = temporaryDirectory()
    const disk = join(directory, 'profile/Default/IndexedDB')
    const [options, executablePath] = [chromiumOptions(), join(directory, 'chromium')]
    mkdirSync(disk, { recursive: true })
    writeFileSync(
      executablePath,
      `#!/bin/sh
      [ -n "$INSIDE" ] || INSIDE=1 exec unshare -rm "$0" "$@"
      mount -t tmpfs -o size=14m none '${disk}' && head -c 12M /dev/zero > '${disk}/filler'
      echo $$ > '${directory}/pid'
      exec '${options.executablePath}' "$@"`,
      { mode: 0o755 },
    )
    const page = await visit(
      await chromium.launchPersistentContext(join(directory, 'profile'), { ...options, executablePath }),
    )

    const { resolved, codes } = await page.evaluate(async (size) => {
      const { commit, blocks, datastore } = tab.repository
      const codes: string[] = []
      let resolved = 0
      for (const each of [size, 5000]) {
        let code = 'ok'
        while (code === 'ok' && resolved < 2000) {
          const block = await hl.encodeBlock(noise(each))
          code = await outcome(commit({ blocks: [block], changes: [{ key: `${resolved}`, value: block.cid.bytes }] }))
          if (code === 'ok') resolved++
        }
        codes.push(code)
      }
      const { cid, bytes } = await hl.encodeBlock(noise(size))
      codes.push(await outcome(blocks.put(cid, bytes)))
      for (const call of [datastore.get('0'), tab.repository.lease(), hl.openIdbRepository('test')].map(outcome)) {
        if ((await call) !== 'ok') codes.push(await call)
      }
      await tab.repository.close()
      return { resolved, codes }
    }, size)
    expect(resolved).toBeGreaterThan(3)
    expect(new Set(codes)).toEqual(new Set(['ERR_DISK_FULL']))

    // The disk is mounted only where the browser runs.
    rmSync(`/proc/${readFileSync(join(directory, 'pid'), 'utf8').trim()}/root${disk}/filler`)
    const lost = await page.evaluate(async (resolved) => {
      const { blocks, datastore } = await hl.openIdbRepository('test')
      const stored = new Set<string>()
      for await (const cid of blocks.cids()) stored.add(String(cid.multihash.digest))
      const lost = []
      for (let n = 0; n < resolved; n++)
        if (!stored.has(String((await datastore.get(`${n}`))?.slice(-32)))) lost.push(n)
      await datastore.commit({ changes: [{ key: 'more', value: noise(100_000) }] })
      return lost
    }, resolved)
    expect(lost).toEqual([])
  },
)

test('what was written, in a page or in a worker, is there after the browser has restarted', async () => {
  const profile = temporaryDirectory()
  const first = await chromium.launchPersistentContext(profile, chromiumOptions())
  await (await visit(first)).evaluate(async () => {
    const source = `import '${location.origin}/main.js'
      const repository = await hl.openIdbRepository('test', { durability: 'process' })
      postMessage(await repository.commit({ changes: [{ key: 'worker', value: Uint8Array.of(1) }] }))`
    const worker = new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })), { type: 'module' })
    await new Promise((resolve, reject) => Object.assign(worker, { onmessage: resolve, onerror: reject }))
    // Not awaited: closing waits for it.
    void tab.repository.commit({ changes: [{ key: 'page', value: Uint8Array.of(2) }] })
    await tab.repository.close()
  })
  await first.close()
  const page = await visit(await chromium.launchPersistentContext(profile, chromiumOptions()))
  const read = () => Promise.all(['worker', 'page'].map(async (key) => (await tab.repository.datastore.get(key))?.[0]))
  expect(await page.evaluate(read)).toEqual([1, 2])
})

describe('in one browser', () => {
  let browser: Awaited<ReturnType<typeof launchChromium>>
  beforeAll(async () => {
    browser = await launchChromium()
    return () => browser.close()
  })

  test('a write that is over the quota fails alone, so a deletion beside it goes through', async () => {
    const page = await visit(await browser.newContext(), 1_000_000)
    const outcomes = await page.evaluate(async () => {
      const { commit, datastore, blocks } = tab.repository
      await commit({ changes: [{ key: 'old', value: noise(1000) }] })
      const large = await hl.encodeBlock(noise(1_500_000))
      const lease = await tab.repository.lease()
      const writes = [
        blocks.putMany([large]),
        commit({ changes: [{ key: 'old', value: undefined }] }),
        lease.putMany([large]),
        commit({ changes: [{ key: 'new', value: large.bytes }] }),
      ]
      return [await Promise.all(writes.map(outcome)), await datastore.get('old'), await blocks.has(large.cid)]
    })
    expect(outcomes).toEqual([['ERR_DISK_FULL', 'ok', 'ERR_DISK_FULL', 'ERR_DISK_FULL'], undefined, false])
  })

  test('a view takes the room of its own bytes, and not of the buffer behind it', async () => {
    const page = await visit(await browser.newContext(), 1_000_000)
    const size = await page.evaluate(async () => {
      const value = noise(1_500_000).subarray(7, 17)
      await tab.repository.commit({ changes: [{ key: 'a', value }] })
      return (await tab.repository.datastore.get('a'))!.buffer.byteLength
    })
    expect(size).toBe(10)
  })

  test('snapshots of several ages each give their own state, both ways and across pages, while it is changed', async () => {
    const page = await visit(await browser.newContext())
    const dice = [...new Uint16Array(seededBytes(8000, `${seed} snapshots`).buffer)]
    const { read, expected } = await page.evaluate(async (dice) => {
      const { datastore } = tab.repository
      const model = new Map<string, number>()
      async function change(count: number): Promise<void> {
        const edits = new Map(
          dice.splice(0, count).map((die) => [`${1000 + (die % 900)}`, die % 7 < 2 ? undefined : die >> 8]),
        )
        for (const [key, value] of edits) value === undefined ? model.delete(key) : model.set(key, value)
        const changes = [...edits].map(([key, value]) => ({
          key,
          value: value === undefined ? value : Uint8Array.of(value),
        }))
        await datastore.commit({ changes })
      }
      const ages = []
      for (const count of [1500, 400, 400]) {
        await change(count)
        ages.push({ snapshot: await datastore.snapshot(), state: [...model].map(String).sort() })
      }
      const [read, expected]: [string[][], string[][]] = [[], []]
      for (const { snapshot, state } of ages) {
        for (const range of [{}, { reverse: true }, { limit: 300 }, { reverse: true, limit: 300 }]) {
          const pairs: string[] = []
          for await (const { key, value } of snapshot.range(range)) {
            if (pairs.push(`${key},${value[0]}`) % 200 === 0) await change(40)
          }
          read.push(pairs)
          expected.push((range.reverse ? state.toReversed() : state).slice(0, range.limit))
        }
      }
      return { read, expected }
    }, dice)
    expect(expected[0]!.length).toBeGreaterThan(400)
    expect(read).toEqual(expected)
  })

  test('a sweep of more than a page of blocks spares those that another handle writes again meanwhile', async () => {
    const page = await visit(await browser.newContext())
    const { rewritten, left } = await page.evaluate(async () => {
      const other = await hl.openIdbRepository('test')
      const all = await Promise.all(Array.from({ length: 1200 }, (_, n) => hl.encodeBlock(n)))
      await other.blocks.putMany(all)
      const again = all.filter((_, n) => n % 10 === 0)
      const collection = await tab.repository.startCollection()
      let swept = 0
      for await (const _ of collection.sweep(() => false)) if (++swept === 1) await other.blocks.putMany(again)
      await collection.end()
      const left = []
      for await (const cid of other.blocks.cids()) left.push(String(cid.multihash.digest))
      return { rewritten: again.map(({ cid }) => String(cid.multihash.digest)).sort(), left: left.sort() }
    })
    expect(left).toEqual(rewritten)
  })

  test('a key with half a surrogate pair is refused, and harms no write beside it', async () => {
    const page = await visit(await browser.newContext())
    const outcomes = await page.evaluate(() => {
      const { commit, datastore } = tab.repository
      const half = '😀'.slice(0, 1)
      const put = (key: string) => commit({ changes: [{ key, value: Uint8Array.of(1) }] })
      return Promise.all([put(half), put('\ufffd'), datastore.get(half)].map(outcome))
    })
    expect(outcomes).toEqual(['ERR_INVALID', 'ok', 'ERR_INVALID'])
  })
})
