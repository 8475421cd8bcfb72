// After `erase`, every file of every replica is searched for the record and its attachment.
import { execFile } from 'node:child_process'
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { walk } from '@hashloom/dag'
import { hashToCid } from '@hashloom/entry'
import type { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { expect, onTestFinished, test, vi } from 'vitest'
import { effort } from '#testing/effort.ts'
import { found, temporaryNode } from '#testing/private.ts'
import { seededBytes } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { collect, collectBytes } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { bundleForBrowser, launchChromium, serveSite } from '../peers/chromium.ts'

const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 240_000, interval: 100 })
const indexes = { city: 'city', notes: { words: 'notes' } }
const WORDS = { key: 'zelda@marker.example', old: 'firstmarkerville', city: 'secondmarkerville', word: 'xylomarker' }
const durability = 'process'

type Markers = Record<string, string | Uint8Array>

/** Each marker that is found, with its file. */
function search(directory: string, markers: Markers): string[] {
  return (readdirSync(directory, { recursive: true }) as string[]).flatMap((name) => {
    // Closing such a file would end the locks that LMDB holds on it. It has no rows.
    if (name.endsWith('.mdb-lock') || !statSync(join(directory, name), { throwIfNoEntry: false })?.isFile()) return []
    return found(readFileSync(join(directory, name)), markers).map((marker) => `${marker} in ${name}`)
  })
}

/** A piece of each stored block that `root` leads to, by which it is found even if it is encrypted. */
async function piecesOf(node, name: string, root): Promise<Markers> {
  const blocks = await collect(walk(node.repository.blocks, [root]))
  return Object.fromEntries(blocks.map(({ bytes }, index) => [`${name} ${index}`, bytes.slice(-80, -48)]))
}

/** Others' records, and two versions of one with an attachment. Resolves to all by which that one could be known. */
async function fill(node, db): Promise<Markers> {
  await db.putMany(Array.from({ length: 40 }, (_, n) => ({ _id: `other ${n}`, city: `city ${n}`, notes: `note ${n}` })))
  const file = await db.attachments.add(seededBytes(300_000, 'attachment'))
  const hashes = [await db.put({ _id: WORDS.key, city: WORDS.old, file })]
  await db.snapshot()
  hashes.push(await db.put({ _id: WORDS.key, city: WORDS.city, notes: `a ${WORDS.word}` }))
  await db.snapshot()
  const entries = await Promise.all(hashes.map((hash) => db.log.get(hash)))
  return {
    ...WORDS,
    ...Object.fromEntries(entries.map(({ sig }, index) => [`entry ${index}`, sig])),
    ...(await piecesOf(node, 'attachment', file.cid)),
  }
}

test.each([
  ['private', false],
  ['public', true],
])(
  'no replica of a %s database has a byte of an erased record, while all stay open',
  async (_, isPublic) => {
    const hub = memoryHub()
    const [owner, writer, keeper, away] = [0, 1, 2, 3].map(() => temporaryDirectory()) as [
      string,
      string,
      string,
      string,
    ]
    const start = (directory: string) =>
      temporaryNode({ directory, durability, network: hub.network({ id: basename(directory) }) })
    const [ann, ben, server, dora] = await Promise.all([owner, writer, keeper, away].map(start))
    const db = await ann.documents('people', { access: 'members', public: isPublic, indexes })
    const kept = await server.join(await db.members.invite({ role: 'keeper' }))
    const others = [await ben.join(await db.members.invite(), { indexes }), await dora.join(await db.members.invite())]
    const markers = await fill(ann, db)
    const survivor = await db.attachments.add('another attachment')
    await db.put({ _id: 'other 0', file: survivor })
    for (const replica of [...others, kept])
      await until(async () => expect(await replica.heads()).toEqual(await db.heads()))
    await db.synced({ mutual: true, content: true })
    const first = (await collect(db.history(WORDS.key))).at(-1)!.value
    await collectBytes(others[0].attachments.read(first.file))
    await others[0].snapshot()
    // An earlier seal has the record in its tree, and its attachment in a grace period.
    const sealed = await db.compact()
    if (!isPublic) Object.assign(markers, await piecesOf(ann, 'tree', (await ann.dag.get(sealed.cid)).tree))
    for (const replica of [...others, kept])
      await until(async () => expect((await replica.compaction()).dropped).toBeGreaterThan(0))
    await others[1].put({ _id: WORDS.key, city: WORDS.city, notes: WORDS.word })
    await others[1].synced({ mutual: true })
    await dora.close()
    const bystander = await (await temporaryNode({ directory: writer, durability })).open(db.address, { sync: false })
    expect(await bystander.has(WORDS.key)).toBe(true)
    for (const directory of [owner, writer, keeper]) expect(search(directory, markers).join()).toMatch('attachment')
    for (const directory of [owner, writer, away]) expect(search(directory, markers).join()).toMatch('city in')

    await until(async () => expect(await db.heads()).toEqual(await others[0].heads()))
    await db.erase(WORDS.key)
    const back = await (await start(away)).open(db.address)
    for (const [replica, directory] of [
      [db, owner],
      [others[0], writer],
      [kept, keeper],
      [back, away],
    ]) {
      await until(async () => {
        expect(await replica.heads()).toEqual(await db.heads())
        expect((await replica.compaction()).erasure).toEqual({ complete: true, reason: undefined })
      })
      expect(search(directory, markers)).toEqual([])
    }
    for (const replica of [db, others[0], bystander, back]) expect(await replica.all()).toHaveLength(40)
    expect(await collect(others[0].search('notes', 'note 7'))).toHaveLength(1)
    expect(String(Buffer.from(await collectBytes(back.attachments.read(survivor))))).toBe('another attachment')
    for (const node of [ann, ben, server]) expect(await node.verify()).toMatchObject({ damage: [], indexes: [] })
  },
  900_000,
)

test('an erasure waits for an operation that is under way, says so, and then finishes by itself', async () => {
  const directory = temporaryDirectory()
  const node = await temporaryNode({ directory, durability })
  const db = await node.documents('people', { access: 'members', public: true })
  const lease = await node.repository.lease()
  await lease.adopt([hashToCid(await db.put({ _id: 'a', city: WORDS.city }))])
  expect(await db.erase('a')).toEqual({ complete: false, reason: expect.stringContaining('under way') })
  await lease.release()
  await until(async () => expect((await db.compaction()).erasure.complete).toBe(true))
  expect(search(directory, { city: WORDS.city })).toEqual([])
})

test('a process that is killed while it erases loses nothing else, and the next one finishes', async () => {
  const [script, before] = [await bundleScript(new URL('../torture/eraser.ts', import.meta.url)), temporaryDirectory()]
  const node = await temporaryNode({ directory: before })
  const markers = await fill(node, await node.documents('people', { access: 'members', public: true, indexes }))
  await node.close()
  async function eraseUntil(step: number): Promise<{ directory: string; printed: string }> {
    const directory = temporaryDirectory()
    cpSync(before, directory, { recursive: true })
    const printed = await new Promise<string>((resolve) =>
      execFile(process.execPath, [script, directory, WORDS.key, String(step)], (_, stdout) => resolve(stdout)),
    )
    return { directory, printed }
  }
  const steps = Number((await eraseUntil(1e9)).printed)
  const kills = Math.min(steps, effort(4, 200))
  for (let kill = 1; kill <= kills; kill++) {
    const { directory } = await eraseUntil(Math.ceil((steps * kill) / (kills + 1)))
    const next = await temporaryNode({ directory, durability })
    const db = await next.open('people')
    // Killed before the seal, the caller has had no answer, and asks again.
    if ((await db.compaction()).erasure.complete && (await db.compaction()).dropped === 0) await db.erase(WORDS.key)
    await until(async () => expect((await db.compaction()).erasure.complete).toBe(true))
    expect([search(directory, markers), (await db.all()).length], `kill ${kill}`).toEqual([[], 40])
    expect(await next.verify()).toMatchObject({ damage: [], indexes: [] })
    await next.close()
  }
}, 3_600_000)

declare const hl: { createNode: typeof createNode }

test('in Chromium, no store of IndexedDB has a byte of an erased record', async () => {
  const script = await bundleForBrowser(`import { createNode } from '@hashloom/node'; globalThis.hl = { createNode }`)
  const site = await serveSite({ '/': '<script type="module" src="/main.js"></script>', '/main.js': script })
  const browser = await launchChromium()
  onTestFinished(async () => void (await Promise.all([browser.close(), site.close()])))
  const page = await browser.newPage()
  await page.goto(site.url)
  const { before, erasure, after, left } = await page.evaluate(
    async ({ WORDS, indexes }) => {
      const done = (request) =>
        new Promise((resolve) => request.addEventListener('success', () => resolve(request.result)))
      const textOf = (value): string =>
        value instanceof ArrayBuffer || ArrayBuffer.isView(value)
          ? new TextDecoder('latin1').decode(value)
          : typeof value === 'object' && value !== null
            ? Object.values(value).map(textOf).join()
            : String(value)
      async function markers(): Promise<string[]> {
        let text = ''
        for (const { name } of await indexedDB.databases()) {
          const idb = await done(indexedDB.open(name))
          for (const store of idb.objectStoreNames) {
            for (const read of ['getAll', 'getAllKeys'])
              text += textOf(await done(idb.transaction(store).objectStore(store)[read]()))
          }
          idb.close()
        }
        return Object.keys(WORDS).filter((name) => text.includes(WORDS[name]))
      }
      const node = await hl.createNode({ directory: 'app' })
      const db = await node.documents('people', { access: 'members', public: true, indexes })
      await db.put({ _id: 'other', city: 'elsewhere' })
      await db.put({ _id: WORDS.key, city: WORDS.old })
      await db.snapshot()
      await db.put({ _id: WORDS.key, city: WORDS.city, notes: WORDS.word })
      return {
        before: await markers(),
        erasure: await db.erase(WORDS.key),
        after: await markers(),
        left: (await db.all()).length,
      }
    },
    { WORDS, indexes },
  )
  expect([before, erasure.complete, after, left]).toEqual([Object.keys(WORDS), true, [], 1])
})
