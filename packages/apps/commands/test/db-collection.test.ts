import { expect, test } from 'vitest'
import { memoryCommands } from '#testing/commands.ts'
import { send } from '#testing/databases.ts'

const file = (lines: object[]) => [
  { path: 'records.jsonl', content: new TextEncoder().encode(lines.map((line) => JSON.stringify(line)).join('\n')) },
]

test('a collection is loaded in entries that fit a block, and then queried, patched and read as of earlier heads', async () => {
  const { run, node } = await memoryCommands()
  await run('db create', ['issues', '--type=collection', '--index-by=id'])
  const records = Array.from({ length: 6 }, (_, id) => ({ id, n: id % 2, text: 'x'.repeat(400_000) }))
  expect(await run('db load', ['issues', '--schema-version=2'], file(records))).toMatchObject([{ loaded: 6 }])
  const db = await node.collection('issues')
  const before = await db.heads()
  await run('db index', ['issues', 'n'])
  await run('db patch', ['issues', '3', '{"inc":{"n":4},"unset":["text"]}'])
  await run('db del', ['issues', '5'])
  expect((await run('db query', ['issues', '--index=n', 'n>0'])).map(({ key }) => key)).toEqual([1, 3])
  expect(await run('db get', ['issues', '3'])).toEqual([{ key: '3', value: { id: 3, n: 5 } }])
  expect(await run('db ls', ['issues', `--at=${before}`])).toHaveLength(6)
  expect(await run('db log', ['issues', '3'])).toMatchObject([
    { key: 3, value: { n: 5 } },
    { key: 3, value: { n: 1 } },
  ])
  await expect(run('db put', ['issues', '3', '{}'])).rejects.toThrow('give --schema-version')
  await run('db put', ['issues', '3', '{"n":0}', '--schema-version=2'])
  expect(await db.get(3)).toEqual({ id: 3, n: 0 })
})

test('db conflicts prints the values of concurrent writes', async () => {
  const [here, there] = [await memoryCommands(), await memoryCommands()]
  for (const [n, { run }] of [here, there].entries()) {
    await run('db create', ['issues', '--type=collection', '--write=*'])
    await run('db put', ['issues', 'a', `{"n":${n},"same":true}`])
  }
  const open = ({ node }) => node.collection('issues', { write: ['*'] })
  await send(await open(there), await open(here))
  expect(await here.run('db conflicts', ['issues', 'a'])).toEqual([
    { field: 'n', values: [{ value: 1 }, { value: 0 }] },
  ])
  await expect(here.run('db conflicts', ['issues', 'b'])).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
})
