// What somebody who is no member can get from a server, learn from its disk, or overhear.
import { memberBrokers } from '@hashloom/exchange'
import { createGateway } from '@hashloom/gateway'
import { memoryHub } from '@hashloom/pubsub'
import { overlay } from '@hashloom/repository'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { bytesUnder, found, storedCids, temporaryNode } from '../../../../tools/testing/private.ts'
import { seededBytes } from '../../../../tools/testing/random.ts'
import { overriding } from '../../../../tools/testing/reads.ts'
import { collectText } from '../../../../tools/testing/streams.ts'
import { temporaryDirectory } from '../../../../tools/testing/temporary.ts'
import { codeOf, until } from '../../../db/members/test/nodes.ts'

const SERVER = '/memory/server/p2p/server'
const CONTENT = seededBytes(300_000)
const whole = { mutual: true, content: true }

/** Nodes whose every outward act is noted. Streams are tapped inside a connection, where no cipher of its own hides them. */
function tapped() {
  const hub = memoryHub()
  const heard = { streams: [], published: [], topics: [], wanted: [], announced: [] }
  const tap = (stream) =>
    overriding(stream, {
      write: (bytes, options) => heard.streams.push(Buffer.from(bytes)) && stream.write(bytes, options),
    })

  function start(id, options = {}) {
    const network = {
      async start(context) {
        const inner = await hub.network({ id }).start(context)
        const { streams, pubsub } = inner
        const gateway = {
          name: 'gateway',
          retrieve: async (cid) =>
            heard.wanted.push(`${id} ${cid}`) &&
            Promise.reject(Object.assign(new Error('absent'), { code: 'ERR_NOT_FOUND' })),
        }
        return {
          ...inner,
          brokers: [...inner.brokers, gateway],
          routing: { provide: async (cid) => void heard.announced.push(String(cid)) },
          streams: {
            open: async (...call) => tap(await streams.open(...call)),
            handle: (protocol, handler) => streams.handle(protocol, (stream) => handler(tap(stream))),
          },
          pubsub: overriding(pubsub, {
            subscribe: (topic, ...rest) => heard.topics.push(topic) && pubsub.subscribe(topic, ...rest),
            publish: (topic, ...rest) => heard.published.push(topic) && pubsub.publish(topic, ...rest),
          }),
        }
      },
    }
    return temporaryNode({ network, fetchTimeout: 60_000, ...options })
  }
  return { heard, start }
}

test('neither the disk of a keeper nor the bytes on the wire hold a key, a value, a name or content', async () => {
  const { heard, start } = tapped()
  const directory = temporaryDirectory()
  const server = await start('server', { directory, keeper: { serves: () => true } })
  const [ann, ben] = [await start('ann'), await start('ben')]
  const [db, drive] = [await ann.keyvalue('a', { access: 'members' }), await ann.drive('b', { access: 'members' })]
  const file = await db.attachments.add(CONTENT)
  await db.put('the-secret-key', { text: 'the secret value', file })
  await drive.write('/the-secret-folder/the-secret-name', 'the secret content')
  for (const each of [db, drive]) await each.members.addKeeper(SERVER)
  const his = await ben.join(await drive.members.invite({ role: 'writer', prefix: '/the-secret-folder/' }))
  expect(await collectText(his.read('/the-secret-folder/the-secret-name'))).toBe('the secret content')
  for (const each of [db, drive]) await each.synced(whole)
  const leaf = await drive.stat('/the-secret-folder/the-secret-name')
  const ciphertext = await server.blocks.get(leaf.encrypted.cid)
  await server.close()

  const secrets = {
    ...Object.fromEntries(['the-secret-', 'the secret '].map((text) => [text, text])),
    attachment: CONTENT.subarray(100_000, 100_032),
    attachmentKey: file.key,
    fileKey: leaf.encrypted.key,
    plainCid: leaf.cid.multihash.digest,
    root: (await drive.root()).multihash.digest,
  }
  // The ciphertext shows that the search looks where the data is.
  for (const bytes of [bytesUnder(directory), Buffer.concat(heard.streams)]) {
    expect(found(bytes, { ...secrets, ciphertext })).toEqual(['ciphertext'])
  }
  expect({ ...heard, streams: [] }).toEqual({ streams: [], published: [], topics: [], wanted: [], announced: [] })
})

test('an outsider who knows the address and every CID gets no block, before or after a restart, export and import', async () => {
  const { heard, start } = tapped()
  const ann = await start('ann')
  const db = await ann.keyvalue('team', { access: 'members' })
  const file = await db.attachments.add(CONTENT)
  await db.put('file', file)
  const cids = await storedCids(ann)
  expect(cids.length).toBeGreaterThanOrEqual(7)

  const directory = temporaryDirectory()
  const server = await start('server', { directory })
  // As another process would, while the server runs and has never opened the database.
  await (await temporaryNode({ directory })).databases.import(ann.databases.export(db.address))
  const open = await server.add('for anybody')
  const eve = await start('eve', { fetchTimeout: 300 })
  for (const { network } of [ann, server]) await eve.network.connect(network.addresses[0])
  expect(await collectText(eve.cat(open.cid))).toBe('for anybody')

  const direct = memberBrokers(eve.network.streams, () => ['ann', 'server'])(db.address)
  async function attempt(cid) {
    const [codes, signal] = [[await codeOf(eve.blocks.get(cid))], AbortSignal.timeout(300)]
    codes.push(await codeOf(direct.find(cid, { signal })[Symbol.asyncIterator]().next()))
    expect(codes).toEqual(['ERR_NOT_FOUND', DOMException.TIMEOUT_ERR])
  }
  await Promise.all(cids.map(attempt))
  expect(await codeOf(eve.open(db.address))).toBe('ERR_NOT_FOUND')

  // She has the manifest now, and so can ask to replicate.
  const definition = [db.address, db.access.address].map((path) => path.split('/')[2])
  for (const hash of definition) await eve.blocks.put(CID.parse(hash), await db.log.block(hash))
  const hers = await eve.open(db.address)
  await until(async () => expect((await hers.status()).reason).toContain('does not let this node read'))
  expect(await storedCids(eve)).toHaveLength(3)

  await server.close()
  const again = await start('server', { directory, fetchTimeout: 100 })
  heard.wanted.length = 0
  const gateway = createGateway(again)
  const absent = (await again.add(seededBytes(9), { onlyHash: true, rawLeaves: true, cidVersion: 1 })).cid
  async function answer(cid, query, init) {
    const response = await gateway(new Request(`http://127.0.0.1/ipfs/${cid}${query}`, init))
    return JSON.stringify([response.status, [...response.headers.keys()], await response.text()]).replaceAll(
      String(cid),
      '',
    )
  }
  const cached = { headers: { 'cache-control': 'only-if-cached' } }
  for (const query of ['', '?format=raw', '?format=car', '?format=tar', '?format=dag-json', '?format=dag-cbor']) {
    for (const init of [
      {},
      { method: 'HEAD' },
      cached,
      { method: 'HEAD', ...cached },
      { headers: { range: 'bytes=0-1' } },
    ]) {
      const [expected, ...answers] = await Promise.all([absent, ...cids].map((cid) => answer(cid, query, init)))
      expect(new Set(answers), `${query} ${JSON.stringify(init)}`).toEqual(new Set([expected]))
    }
  }
  const link = await again.dag.put({ file: file.cid })
  expect((await gateway(new Request(`http://127.0.0.1/ipfs/${link}/file?format=raw`))).status).toBe(504)
  for (const source of [
    { blocks: again.repository.blocks, repository: overlay(again.repository, {}) },
    { blocks: again.blocks },
    { blocks: again.repository.blocks, repository: again.repository },
  ]) {
    expect((await createGateway(source)(new Request(`http://127.0.0.1/ipfs/${file.cid}`))).status).toBe(404)
  }

  await again.pins.add(file.cid)
  await again.pins.add((await again.add('later', { pin: false })).cid)
  await until(() => expect(again.announcer.status().announced).toBeGreaterThanOrEqual(2))
  const named = [...heard.wanted, ...heard.announced].map((text) =>
    CID.parse(text.split(' ').at(-1)).multihash.bytes.join(),
  )
  expect(named).toContain(absent.multihash.bytes.join())
  expect(cids.filter((cid) => named.includes(cid.multihash.bytes.join()))).toEqual([])
})

test('a member of another database on the same server gets nothing by linking, even through a member of both', async () => {
  const { heard, start } = tapped()
  const server = await start('server', { keeper: { serves: () => true }, fetchTimeout: 500 })
  const [ann, eve] = [await start('ann'), await start('eve', { fetchTimeout: 500 })]
  const [red, blue] = [
    await ann.keyvalue('red', { access: 'members' }),
    await eve.keyvalue('blue', { access: 'members' }),
  ]
  for (const db of [red, blue]) await db.members.addKeeper(SERVER)
  await ann.join(await blue.members.invite())
  const [kept, atAnn] = [await red.attachments.add('kept'), await red.attachments.add('only at ann')]
  await red.put('file', kept)
  await until(() => red.synced(whole))

  const open = await eve.keyvalue('open')
  const failures = []
  await server.keep(open.address, { onError: (error) => failures.push(error) })
  const entry = CID.parse((await red.heads())[0])
  for (const db of [blue, open]) await db.put('stolen', [kept, atAnn, entry])
  await blue.put('own', await blue.attachments.add('hers'))
  await until(async () => expect([failures.length, (await blue.status()).content?.unsent]).toEqual([3, 3]))

  for (const file of [kept, atAnn]) expect(await codeOf(collectText(blue.attachments.read(file)))).toBe('ERR_NOT_FOUND')
  expect(await codeOf(eve.blocks.session(entry, { scope: blue.address }).get(entry))).toBe('ERR_NOT_FOUND')
  for (const cid of [kept.cid, entry]) expect(await codeOf(eve.blocks.get(cid))).toBe('ERR_NOT_FOUND')
  expect(await server.blocks.has(atAnn.cid)).toBe(false)
  expect(heard.wanted).not.toContain(`server ${kept.cid}`)
})

test('a member who is removed gets no further block', async () => {
  const { start } = tapped()
  const [ann, ben] = [await start('ann'), await start('ben', { fetchTimeout: 2000 })]
  const db = await ann.keyvalue('team', { access: 'members' })
  const [first, second] = [await db.attachments.add('first'), await db.attachments.add('second')]
  const his = await ben.join(await db.members.invite())
  expect(await collectText(his.attachments.read(first))).toBe('first')
  await db.members.remove(ben.identity.id)
  const direct = memberBrokers(ben.network.streams, () => ['ann'])(db.address)
  const asking = direct.find(second.cid, { signal: AbortSignal.timeout(300) })
  expect(await codeOf(asking[Symbol.asyncIterator]().next())).toBe(DOMException.TIMEOUT_ERR)
})

test('a repair asks only members for what a private database has lost', async () => {
  const { heard, start } = tapped()
  const [ann, ben] = [await start('ann'), await start('ben')]
  const db = await ann.keyvalue('team', { access: 'members' })
  const entry = CID.parse(await db.put('a', 1))
  await ben.join(await db.members.invite())
  await ben.blocks.delete(entry)
  expect((await ben.verify({ repair: true })).damage).toMatchObject([{ problem: 'missing', outcome: 'fetched' }])
  expect(await ben.blocks.public.has(entry)).toBe(false)
  expect(heard.wanted).toEqual([])
})
