import { memoryRepository } from '@hashloom/blockstore'
import { identity, sha256 } from '@hashloom/hashes'
import { compareKeys, keep, keptRecords, unkeep } from '@hashloom/repository'
import fc from 'fast-check'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'

const cidOf = async (text) => CID.createV1(0x55, await sha256.digest(new TextEncoder().encode(text)))

test('keys are ordered as their UTF-8 bytes', () => {
  const key = fc.string({ unit: fc.constantFrom('a', '\0', 'é', '\ud7ff', '\uff5e', '😀'), maxLength: 4 })
  fc.assert(
    fc.property(key, key, (a, b) => Math.sign(compareKeys(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b))),
  )
})

test('kept records read back by owner, until they are removed', async () => {
  const { datastore } = memoryRepository()
  const [a, b] = await Promise.all(['a', 'b'].map(cidOf))
  await datastore.commit({
    changes: [keep('db', '1', { direct: [a], recursive: [b] }), keep('db2', '', { direct: [b] })],
  })
  expect(await collect(keptRecords(datastore, { owner: 'db' }))).toEqual([
    { owner: 'db', name: '1', direct: [a], recursive: [b] },
  ])
  await datastore.commit({ changes: [unkeep('db', '1')] })
  expect((await collect(keptRecords(datastore))).map(({ owner }) => owner)).toEqual(['db2'])
})

test('a lease adopts a very long identity CID', async () => {
  const cid = CID.createV1(0x55, await identity.digest(new Uint8Array(500_000)))
  expect(await (await memoryRepository().lease()).adopt([cid])).toEqual([])
})
