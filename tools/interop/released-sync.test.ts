// The second promise: a released node keeps syncing with today's. Each case runs with either as the one that starts.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { collectText } from '#testing/streams.ts'
import { releasedCli, releasedModule } from '../peers/released.ts'

async function build(resolve, program) {
  const modules = ['node', 'libp2p', 'identity'].map((name) => import(resolve(`@hashloom/${name}`)))
  return Object.assign({ program }, ...(await Promise.all(modules)))
}

const released = await build(releasedModule, releasedCli())
const today = await build((specifier) => specifier, undefined)
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 })
const values = async (db) => (await db.all()).map(({ value }) => value).sort()

/** How to write a word to each type of store, and how to read all the words back. */
const STORES = {
  keyvalue: { write: (db, word) => db.put(word, word), read: values },
  eventlog: { write: (db, word) => db.add(word), read: values },
  feed: { write: (db, word) => db.add(word), read: values },
  documents: {
    write: (db, word) => db.put({ _id: word }),
    read: async (db) => (await db.all()).map(({ key }) => key).sort(),
  },
}

test('the two builds are different code', () => {
  expect(released.createNode).not.toBe(today.createNode)
})

describe.each([
  ['the release', released, today],
  ['today', today, released],
])('made by %s', (_, first, second) => {
  async function pair() {
    const a = await first.createNode({ network: first.libp2pNetwork() })
    const b = await second.createNode({ network: second.libp2pNetwork({ peers: a.network.addresses }) })
    onTestFinished(() => Promise.all([a.close(), b.close()]))
    return { a, b, write: [a.identity.id, b.identity.id] }
  }

  test.each(Object.entries(STORES))('a %s catches up, and then follows both ways', async (type, store) => {
    const { a, b, write } = await pair()
    const here = await a[type]('shared', { write })
    const history = Array.from({ length: 50 }, (_, index) => `old ${index}`)
    for (const word of history) await store.write(here, word)
    const there = await b[type](here.address)
    await there.synced()
    expect(await store.read(there)).toEqual(history.toSorted())

    await Promise.all([store.write(here, 'from here'), store.write(there, 'from there')])
    const all = [...history, 'from here', 'from there'].sort()
    await eventually(async () => expect([await store.read(here), await store.read(there)]).toEqual([all, all]))
    expect(await there.all()).toEqual(await here.all())
  })

  test('removals and counts reach the other side', async () => {
    const { a, b, write } = await pair()
    const [map, feed, counter] = await Promise.all(
      ['keyvalue', 'feed', 'counter'].map((type) => a[type](type, { write })),
    )
    await map.putMany([
      ['a', 1],
      ['b', 2],
      ['c', 3],
    ])
    const [milk, eggs] = await feed.addMany(['milk', 'eggs', 'tea'])
    await Promise.all([map.del('a'), feed.remove(milk), counter.inc(3)])

    const theirs = [await b.keyvalue(map.address), await b.feed(feed.address), await b.counter(counter.address)]
    await Promise.all(theirs.map((db) => db.synced()))
    await Promise.all([theirs[0].del('b'), theirs[1].remove(eggs), theirs[2].inc(4)])
    for (const side of [[map, feed, counter], theirs]) {
      const state = async () => [await values(side[0]), await values(side[1]), await side[2].value()]
      await eventually(async () => expect(await state()).toEqual([[3], ['tea'], 7]))
    }
  })

  test.each(['data', 'replication'])(
    'a database with %s encryption is read and written with the password',
    async (layer) => {
      const { a, b, write } = await pair()
      const here = await a.keyvalue('secret', { write, encryption: { [layer]: first.passwordCipher('word') } })
      await here.put('question', 'six by seven')
      const there = await b.keyvalue(here.address, { encryption: { [layer]: second.passwordCipher('word') } })
      await there.synced()
      expect(await there.get('question')).toBe('six by seven')
      await there.put('answer', 42)
      await eventually(async () => expect(await here.get('answer')).toBe(42))
    },
  )

  test('a grant lets the other side write, and a revocation stops it', async () => {
    const { a, b } = await pair()
    const here = await a.keyvalue('team', { access: 'capabilities' })
    await here.access.grant('write', b.identity.id)
    const there = await b.keyvalue(here.address)
    await there.synced()
    await there.put('guest', 'was here')
    await eventually(async () => expect(await here.get('guest')).toBe('was here'))

    await here.access.revoke('write', b.identity.id)
    await here.put('after', true)
    await eventually(async () => expect(await there.get('after')).toBe(true))
    await expect(there.put('guest', 'again')).rejects.toMatchObject({ code: 'ERR_DENIED' })
    expect(await there.all()).toEqual(await here.all())
  })

  test('a drive and its content go both ways', async () => {
    const { a, b, write } = await pair()
    const here = await a.drive('shared', { write })
    const long = 'many blocks '.repeat(100_000)
    await here.write('/a/long.txt', long)
    const there = await b.drive(here.address)
    await there.synced()
    expect(await collectText(there.read('/a/long.txt'))).toBe(long)
    await there.mv('/a/long.txt', '/moved.txt')
    await there.write('/reply.txt', 'thanks')
    await eventually(async () => expect(String(await here.root())).toBe(String(await there.root())))
    expect(await collectText(here.read('/reply.txt'))).toBe('thanks')
  })

  test('a command line pulls a folder from the daemon of the other build, and drives it by RPC', async () => {
    const [server, client] = [temporaryCli({ program: first.program }), temporaryCli({ program: second.program })]
    mkdirSync(join(server.cwd, 'notes'))
    writeFileSync(join(server.cwd, 'notes/hello.txt'), 'hello')
    const address = await server.text('drive', 'create', 'notes')
    const tree = await server.text('drive', 'push', '--quiet', 'notes', `--drive=${address}`)
    const daemon = await server.daemon()

    await client.text('drive', 'pull', 'copy', `--drive=${address}`, `--peer=${daemon.address}`)
    expect(readFileSync(join(client.cwd, 'copy/hello.txt'), 'utf8')).toBe('hello')
    expect(await client.text(`--api=${daemon.api}`, 'add', '-rQ', 'copy')).toBe(tree)
    expect(await client.text(`--api=${daemon.api}`, 'cat', `${tree}/hello.txt`)).toBe('hello')
  })
})
