import { encodeBlock } from '@hashloom/dag'
import { collectGarbage, removeBlocks } from '@hashloom/pins'
import { keep } from '@hashloom/repository'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { fixture, hashes } from './fixture.ts'

test('what is left is exactly what the records reach', async () => {
  const node = fc.record({
    links: fc.array(fc.nat(), { maxLength: 3 }),
    keeper: fc.constantFrom('direct pin', 'recursive pin', 'direct', 'recursive', '', '', '', '', '', '', '', ''),
  })
  await fc.assert(
    fc.asyncProperty(fc.array(node, { maxLength: 25 }), async (nodes) => {
      const { repository, blocks, pins, put, leaf } = fixture()
      const cids = []
      const live = new Set()
      const children = nodes.map(({ links }, id) => (id === 0 ? [] : links.map((link) => link % id)))
      const below = (id) => new Set([id, ...children[id].flatMap((child) => [...below(child)])])
      for (const [id, { keeper }] of nodes.entries()) {
        const cid = await (children[id].length === 0 ? leaf(id) : put([id, children[id].map((i) => cids[i])]))
        cids.push(cid)
        if (keeper === '') continue
        const recursive = keeper.startsWith('recursive')
        if (keeper.endsWith('pin')) await pins.add(cid, { recursive })
        else await repository.commit({ changes: [keep('db', String(id), { [keeper]: [cid] })] })
        for (const kept of recursive ? below(id) : [id]) live.add(kept)
      }
      const removed = await collect(collectGarbage(repository))
      expect(hashes(removed)).toEqual(hashes(cids.filter((_, id) => !live.has(id))))
      expect(hashes(await collect(blocks.cids()))).toEqual(hashes(cids.filter((_, id) => live.has(id))))
    }),
  )
})

test('a block that is kept as raw bytes is still followed where it is kept as a node', async () => {
  const { repository, pins, put, leaf } = fixture()
  const node = await put([await leaf('child')])
  await pins.add(await put([CID.createV1(0x55, node.multihash), node]))
  expect(await collect(collectGarbage(repository))).toEqual([])
})

test('blocks are kept under version 0, and under more codecs than are tracked apart', async () => {
  const codecs = Array.from({ length: 12 }, (_, i) => ({
    name: `c${i}`,
    code: 0x300000 + i,
    encode: (n) => Uint8Array.of(n),
    decode: () => null,
  }))
  const { repository, pins, put, leaf } = fixture({ codecs })
  const children = await Promise.all(codecs.map(({ name }, i) => put(i, { codec: name })))
  await pins.add(await put([await put({ Links: [] }, { codec: 'dag-pb', cidVersion: 0 }), ...children]))
  const garbage = await leaf('garbage')
  expect(await collect(collectGarbage(repository, { codecs }))).toEqual([garbage])
})

test('what is pinned, written or reused after the marks were read is spared', async () => {
  const { repository, pins, put, leaf, spy } = fixture()
  await pins.add(await put('marked'))
  const [late, garbage] = [await put([await leaf('late')]), await leaf('garbage')]
  await put('reused')
  spy.onRead = async () => {
    spy.onRead = async () => {}
    await pins.add(late)
    await repository.commit({ blocks: [await encodeBlock('reused'), await encodeBlock('new')], changes: [] })
  }
  expect(hashes(await collect(collectGarbage(repository)))).toEqual(hashes([garbage]))
})

test('a value may link to what is absent, or is not of the codec it claims, or claims an unknown one', async () => {
  const { repository, put, leaf, blocks } = fixture()
  const absent = (await encodeBlock('never stored')).cid
  const mislabelled = CID.createV1(0x70, (await leaf('bytes')).multihash)
  const value = await put([absent, mislabelled, CID.createV1(0x300001, mislabelled.multihash)])
  await repository.commit({ changes: [keep('/orbitdb/db', '', { recursive: [value] })] })
  const garbage = await leaf('garbage')
  expect(hashes(await collect(collectGarbage(repository)))).toEqual(hashes([garbage]))
  expect(await blocks.has(mislabelled)).toBe(true)
})

test.each(['missing', 'damaged'])('nothing is collected while a pinned node is %s', async (fault) => {
  const { repository, pins, put, leaf, blocks } = fixture()
  const child = await leaf('child')
  const inner = await put([child])
  const root = await put([inner])
  await pins.add(root)
  await repository.commit({ changes: [keep('a', '', { recursive: [root] })] })
  await (fault === 'missing' ? blocks.delete(inner) : blocks.put(inner, Uint8Array.of(0xff)))
  await expect(collect(collectGarbage(repository))).rejects.toThrow(new RegExp(`the pin ${root} .* block ${inner}`))
  expect(await blocks.has(child)).toBe(true)
})

test('a kept block of an unknown codec stops collection, unless it is known or waived', async () => {
  const codecs = [{ name: 'link', code: 0x300001, encode: (cid) => cid.bytes, decode: CID.decode }]
  const { repository, pins, put, leaf } = fixture({ codecs })
  const child = await leaf('child')
  await pins.add(await put(child, { codec: 'link' }))
  await expect(collect(collectGarbage(repository))).rejects.toMatchObject({ code: 'ERR_UNKNOWN_CODEC' })
  expect(await collect(collectGarbage(repository, { codecs }))).toEqual([])
  expect(await collect(collectGarbage(repository, { ignoreUnknownCodecs: true }))).toEqual([child])
})

test('removing blocks takes only the unkept ones asked for, and says what keeps the rest', async () => {
  const { repository, pins, put, leaf, blocks } = fixture()
  const [kept, loose, leased, other] = await Promise.all(['kept', 'loose', 'leased', 'other'].map(leaf))
  const root = await put([kept])
  await pins.add(root)
  await repository.commit({ changes: [keep('files', 'root', { recursive: [root] })] })
  await (await repository.lease()).adopt([leased])
  const absent = (await encodeBlock('absent')).cid
  const removals = await removeBlocks(repository, [kept, loose, leased, absent])
  expect(removals.map(({ error }) => error?.message)).toEqual([
    `block ${kept} is kept by files (root), the pin ${root}`,
    undefined,
    `block ${leased} is kept by an operation that is under way`,
    `block ${absent} was not found`,
  ])
  expect(hashes(await collect(blocks.cids()))).toEqual(hashes([kept, root, leased, other]))
})

test.each([
  ['an edit', false],
  ['an edit that is undone', true],
])('two collections at once, with %s between their starts, lose nothing', async (_, undone) => {
  const { repository, blocks, put, leaf, spy } = fixture()
  const kept = await leaf('kept')
  const shared = await put([kept])
  const setRoot = async (label) => {
    const block = await encodeBlock([label, shared])
    await repository.commit({ blocks: [block], changes: [keep('mfs', '', { recursive: [block.cid] })] })
  }
  await setRoot('old')
  spy.onRead = async (cid) => {
    spy.onRead = async () => {}
    await setRoot('new')
    await collect(collectGarbage(repository))
    if (!undone) return
    await blocks.get(cid).finally(() => setRoot('old'))
  }
  await collect(collectGarbage(repository))
  expect([await blocks.has(shared), await blocks.has(kept)]).toEqual([true, true])
})
