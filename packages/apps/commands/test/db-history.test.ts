import { expect, test } from 'vitest'
import { memoryCommands } from '#testing/commands.ts'

test('a database is copied into one with members, compacted and erased from', async () => {
  const { run } = await memoryCommands()
  await run('db create', ['people'])
  for (const value of ['1', '2']) await run('db put', ['people', 'ada', value])
  await expect(run('db compact', ['people'])).rejects.toThrow("'hashloom db copy DATABASE NAME --access=members'")
  await run('db copy', ['people', 'team', '--access=members'])
  for (const [key, value] of [
    ['ada', '3'],
    ['bob', '4'],
  ])
    await run('db put', ['team', key!, value!])
  expect(await run('db compact', ['team'])).toMatchObject([{ dropped: 3 }])
  expect(await run('db log', ['team', 'ada', '--limit=1'])).toMatchObject([{ op: 'PUT', key: 'ada' }])
  await expect(run('db log', ['team', 'ada'])).rejects.toMatchObject({ code: 'ERR_COMPACTED' })

  await expect(run('db erase', ['team', 'adda'])).rejects.toThrow('has never had')
  expect(await run('db erase', ['team', 'ada'])).toEqual([{ complete: true }])
  await expect(run('db get', ['team', 'ada'])).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  expect(await run('db usage', ['team', '--history=all'])).toMatchObject([
    { compaction: { dropped: 4, history: 'all' } },
  ])
  await expect(run('db copy', ['team', 'open', '--access=ipfs'])).rejects.toThrow('--unencrypted')
})
