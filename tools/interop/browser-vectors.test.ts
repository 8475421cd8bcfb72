import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { identityRecords, reviveValue } from '#testing/orbitdb-vectors.ts'
import { fixtureJson } from '#testing/paths.ts'
import { launchBrowser } from '../peers/browser.ts'
import { bundleForBrowser, type Site, serveSite } from '../peers/chromium.ts'
import type * as orbitdb from './browser/orbitdb.ts'
import * as unixfs from './browser/unixfs.ts'

type Runners = typeof unixfs & typeof orbitdb

// What the page's script puts in its global scope.
declare const hl: Runners

let browser: Browser
let site: Site

beforeAll(async () => {
  // One minified module, with no polyfill and no setting, that is both the page's script and the worker's.
  const script = await bundleForBrowser(`
    import * as orbitdb from './tools/interop/browser/orbitdb.ts'
    import * as unixfs from './tools/interop/browser/unixfs.ts'
    globalThis.hl = { ...orbitdb, ...unixfs }
    if (typeof document === 'undefined')
      onmessage = ({ data: [name, input] }) => hl[name](input).catch(String).then(postMessage)`)
  site = await serveSite({ '/': '<script type="module" src="/main.js"></script>', '/main.js': script })
  browser = await launchBrowser()
})

afterAll(async () => {
  await browser?.close()
  await site?.close()
})

/** The input travels as text, since the driver is slow on large objects. */
async function compute<Name extends keyof Runners>(
  name: Name,
  input: Parameters<Runners[Name]>[0],
  where: 'page' | 'worker' = 'page',
): Promise<Awaited<ReturnType<Runners[Name]>>> {
  const context = await browser.newContext()
  onTestFinished(() => context.close())
  const page = await context.newPage()
  await page.goto(site.url)
  const run = ([where, name, text]: readonly [string, keyof Runners, string]): Promise<unknown> => {
    if (where === 'page') return hl[name](JSON.parse(text))
    const worker = new Worker('/main.js', { type: 'module' })
    worker.postMessage([name, JSON.parse(text)])
    return new Promise((resolve) => worker.addEventListener('message', ({ data }) => resolve(data)))
  }
  return page.evaluate(run, [where, name, JSON.stringify(input)] as const) as never
}

describe('UnixFS', () => {
  interface Root {
    cid?: string
    cumulativeSize?: number
  }
  type Vector = unixfs.AddCase & Root & { name: string; intended?: Root }
  const quirks = fixtureJson<{ add: Vector[] }>('unixfs', 'kubo-quirks.json').add
  const vectors: Vector[] = [
    ...fixtureJson<{ cases: Vector[] }>('unixfs', 'add.json').cases,
    ...quirks.map((quirk) => ({ ...quirk, cid: undefined, ...quirk.intended })),
  ]
  // Each share is a test of its own, so that none comes near the time limit on a busy machine.
  const SHARES = 4
  const shares = Array.from({ length: SHARES }, (_, share) => share)

  test.each([...shares.map((share) => [share, 'page'] as const), [0, 'worker'] as const])(
    'share %i of the imports gives its CIDs, sizes and refusals in a %s',
    async (share, where) => {
      const cases = vectors.filter((_, index) => index % (where === 'page' ? SHARES : 2 * SHARES) === share)
      const results = await compute('add', cases, where)
      expect(cases.map(({ name }, index) => [name, results[index]])).toEqual(
        cases.map(({ name, cid, cumulativeSize }) => [
          name,
          cid === undefined ? expect.stringMatching(/^ERR_(INVALID|LIMIT)$/) : `${cid} ${cumulativeSize}`,
        ]),
      )
    },
  )

  test("the chunkers cut where Kubo's do", async () => {
    const { cases } = fixtureJson<{ cases: (unixfs.ChunkCase & { lengths: number[] })[] }>('unixfs', 'chunks.json')
    expect(await compute('chunks', cases)).toEqual(cases.map(({ lengths }) => lengths))
  })

  test('the MFS scripts on which Kubo goes wrong give what they give on Node', async () => {
    const { mfs } = fixtureJson<{ mfs: unixfs.Script[] }>('unixfs', 'kubo-quirks.json')
    expect(await compute('edits', mfs)).toEqual(await unixfs.edits(mfs))
  })

  test.each(shares)(
    "share %i of the MFS scripts gives the roots that it gives on Node, and fails where Kubo's does",
    async (share) => {
      type Recorded = { steps: (unixfs.Step & { expect: { error?: string } })[] }
      const all = fixtureJson<{ scripts: Recorded[] }>('unixfs', 'mfs.json').scripts
      const scripts = all.filter((_, index) => index % SHARES === share)
      const results = await compute('edits', scripts)
      expect(results).toEqual(await unixfs.edits(scripts))
      expect(results.map((roots) => roots.map((root) => root.startsWith('ERR_')))).toEqual(
        scripts.map(({ steps }) => steps.map((step) => step.expect.error !== undefined)),
      )
    },
  )
})

describe('OrbitDB', () => {
  const writer = identityRecords().find(({ name }) => name === 'alice')!
  type Blocks = Record<string, string>

  test.each([
    ['events', 'page'],
    ['documents', 'page'],
    ['keyvalue', 'page'],
    ['keyvalue-small', 'worker'],
  ] as const)('the history %s gives its hashes in a %s', async (file, where) => {
    type Recorded = orbitdb.History & { address: string; expected: { all: { hash: string }[] } }
    const { name, type, writers, steps, address, expected } = fixtureJson<Recorded>(
      'orbitdb',
      'histories',
      `${file}.json`,
    )
    const results = (steps as { hash?: string; heads?: string[] }[]).map(({ hash, heads }) => hash ?? heads)
    expect(await compute('history', { name, type, writers, steps }, where)).toEqual([
      ...writers.map(({ hash }) => hash),
      address,
      ...results,
      ...writers.map(() => expected.all.map(({ hash }) => hash)),
    ])
  })

  test('the keys give their identities and signatures', async () => {
    const records = identityRecords()
    expect(await compute('identities', records)).toEqual(records.map(({ hash }) => hash))
    const cases = fixtureJson<{ signatures: { message: string; signature: string }[] }>(
      'orbitdb',
      'signatures.json',
    ).signatures
    expect(await compute('signatures', { writer, cases })).toEqual(cases.map(({ signature }) => signature))
  })

  test('grants and revocations give their entries and capabilities', async () => {
    type Step = orbitdb.Grants['steps'][number] & { entry: { hash: string }; capabilities: object }
    const vector = fixtureJson<{ address: string; blocks: Blocks; steps: Step[] }>('orbitdb', 'access-orbitdb.json')
    // OrbitDB answers the revocation of a root member with an entry that changes nothing. Here it is an error.
    expect(await compute('grants', { writer, cases: [vector] })).toEqual([
      vector.steps.map(({ id, entry, capabilities }) => [
        id === writer.identity.id ? 'ERR_DENIED' : entry.hash,
        capabilities,
      ]),
    ])
  })

  test('entries with one clock are ordered by hash, whichever comes first', async () => {
    type Recorded = { address: string; blocks: Blocks; entries: { hash: string; bytes: string }[] }
    const { address, blocks, entries } = fixtureJson<Recorded>('orbitdb', 'same-clock.json')
    const hashes = entries.map(({ hash }) => hash)
    const all = { ...blocks, ...Object.fromEntries(entries.map(({ hash, bytes }) => [hash, bytes])) }
    const cases = [0, 1].map((first) => ({ address, parent: hashes[first]!, hash: hashes[1 - first]!, blocks: all }))
    expect(await compute('received', { writer, cases })).toEqual(cases.map(() => hashes.toSorted().reverse()))
  })

  test('each manifest gives its address', async () => {
    type Recorded = { input: orbitdb.Manifest; address: string }
    const { manifests } = fixtureJson<{ manifests: Recorded[] }>('orbitdb', 'manifests.json')
    const cases = manifests.map(({ input }) => input)
    expect(await compute('addresses', { writer, cases })).toEqual(manifests.map(({ address }) => address))
  })

  test('each kind of operation and value gives its entry', async () => {
    const { logs } = fixtureJson<{ logs: orbitdb.Log[] }>('orbitdb', 'entries.json')
    expect(await compute('entries', { writer, cases: logs })).toEqual(
      logs.map(({ entries }) => entries.map(({ hash }) => hash)),
    )
  })

  test('of the entries that are received, only those that conform are taken', async () => {
    type Offer = { hash: string; bytes: string; conforming: boolean }
    type Recorded = { address: string; parent: string; blocks: Blocks; cases: Offer[] }
    const { address, parent, blocks, cases: offers } = fixtureJson<Recorded>('orbitdb', 'received.json')
    const cases = offers.map(({ hash, bytes }) => ({ address, parent, hash, blocks: { ...blocks, [hash]: bytes } }))
    expect(await compute('received', { writer, cases })).toEqual(
      offers.map(({ conforming, hash }) => [conforming ? hash : parent]),
    )
  })

  test('what was encrypted is read', async () => {
    type Entry = { hash: string; bytes: string; input: { payload: { value: unknown } } }
    type Recorded = orbitdb.Encrypted & { blocks: Blocks; entry: Entry }
    const recorded = fixtureJson<{ cases: Recorded[] }>('orbitdb', 'encrypted.json').cases
    const cases = recorded.map(({ address, passwords, blocks, entry: { hash, bytes } }) => ({
      address,
      passwords,
      hash,
      blocks: { ...blocks, [hash]: bytes },
    }))
    expect(await compute('decrypted', { writer, cases })).toEqual(
      recorded.map(({ entry }) => reviveValue(entry.input.payload.value)),
    )
  })
})
