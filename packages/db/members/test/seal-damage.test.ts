import { checkDatabases } from '@hashloom/database/admin'
import { expect, test } from 'vitest'
import { collect } from '../../../../tools/testing/streams.ts'
import { sealers, stateOf, tell } from './sealing.ts'

const check = ({ repository, peer }, repair = false) => collect(checkDatabases(repository, peer.databases, { repair }))

async function compacted() {
  const { ann, ben } = await sealers({ ben: 'writer' })
  await ann.db.putMany([
    ['a', 1],
    ['a', 2],
    ['b', 3],
  ])
  await ann.db.compact()
  await tell(ann, ben)
  expect(await check(ben)).toEqual([])
  return { ann, ben }
}

test('a check finds the loss of a row that has survived a seal, and a repair makes it again', async () => {
  const { ben } = await compacted()
  const { datastore } = ben.repository
  const { key } = (await collect(datastore.range({ prefix: 'db/' }))).find(({ key }) => key.endsWith('_i1:ka'))
  await datastore.commit({ changes: [{ key, value: undefined }] })
  expect(await check(ben, true)).toMatchObject([{ rebuilt: true }])
  expect(await stateOf(ben)).toEqual({ a: 2, b: 3 })
})

test('no rebuild starts from a snapshot that lacks a block, until a member has given it', async () => {
  const { ann, ben } = await compacted()
  const { view } =
    ben.db[Object.getOwnPropertySymbols(ben.db).find(({ description }) => description === 'caller')].database
  await ben.repository.blocks.delete(view.log.cut.cut.base.parts[0].tree)
  ben.sources = []
  expect(await check(ben, true)).toMatchObject([{ rebuilt: false, problem: expect.stringContaining('snapshot') }])
  await expect(ben.db.rebuild()).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  expect(await stateOf(ben)).toEqual({ a: 2, b: 3 })
  ben.sources = [ann]
  await ben.db.rebuild()
  expect([await check(ben), await stateOf(ben)]).toEqual([[], { a: 2, b: 3 }])
})
