import { memoryRepository } from '@hashloom/blockstore'
import { createDatabases } from '@hashloom/database'
import { hosted } from '@hashloom/database/hosting'
import { createIdentity } from '@hashloom/identity'
import { publicBlocks } from '@hashloom/scopes'
import { expect, onTestFinished, test } from 'vitest'
import { collect } from '#testing/streams.ts'

const notes = {
  type: 'notes',
  effect: ({ key }) => ({ keys: [key] }),
  create: (db) => ({ write: (key) => db.append([{ op: 'PUT', key, value: 1 }]) }),
}

async function start(wrap) {
  const repository = memoryRepository()
  const databases = createDatabases({
    repository,
    identity: await createIdentity(),
    storeTypes: [notes],
    accessControllers: [{ type: 'ours', isPrivate: () => true, open: () => wrap({ canAppend: () => true }) }],
  })
  onTestFinished(() => databases.close())
  return { repository, open: () => databases.open('mine', { type: 'notes', access: 'ours' }) }
}

test('a hosted controller that says that its database is private keeps every block from the public', async () => {
  const { repository, open } = await start(hosted)
  await (await open()).write('monday')
  expect(await collect(repository.blocks.cids())).toHaveLength(4)
  expect(await collect(publicBlocks(repository).cids())).toEqual([])
})

test('one that is not hosted is refused, and nothing is stored', async () => {
  const { repository, open } = await start((controller) => controller)
  await expect(open()).rejects.toMatchObject({ code: 'ERR_UNSUPPORTED', message: expect.stringContaining('hosted()') })
  expect(await collect(repository.blocks.cids())).toEqual([])
})
