import { expect, test } from 'vitest'
import { memoryCommands } from '#testing/commands.ts'
import { collect } from '#testing/streams.ts'

const input = (text) => [{ path: '', content: Buffer.from(text) }]
const EMPTY = 'QmdfTbBqBPQ7VNxZEYEj14VmRuZBkqFbiwReogJgS1zR1n'
const EMPTY_DIRECTORY = 'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn'

test('the templates are the well-known empty nodes', async () => {
  const { run } = await memoryCommands()
  expect([...(await run('object new', [])), ...(await run('object new', ['unixfs-dir']))]).toEqual([
    { Hash: EMPTY },
    { Hash: EMPTY_DIRECTORY },
  ])
})

test('a file is put together as add makes it, and taken apart again', async () => {
  const { run, node } = await memoryCommands()
  const { cid } = await node.add('hello world\n')
  const [data] = await run('object data', [`${cid}`])
  await run('object new', [])
  const [{ Hash: half }] = await run('object patch set-data', [EMPTY], input(data.subarray(0, 5)))
  expect(await run('object patch append-data', [half], input(data.subarray(5)))).toEqual([{ Hash: `${cid}` }])
  expect(await run('object stat', [`${cid}`])).toEqual([
    { Hash: `${cid}`, NumLinks: 0, BlockSize: 20, LinksSize: 2, DataSize: 18, CumulativeSize: 20 },
  ])
})

test('what get prints, put stores', async () => {
  const { run, node } = await memoryCommands()
  const root = `${(await collect(node.addAll([{ path: 'd/a', content: 'a' }]))).at(-1).cid}`
  const [printed] = await run('object get', [root, '--data-encoding=base64'])
  expect(printed).toMatchObject({ Data: 'CAE=', Links: [{ Name: 'a', Size: 9 }] })
  expect(await run('object links', [root])).toEqual([{ Hash: root, Links: printed.Links }])
  expect(await run('object put', ['--datafieldenc=base64'], input(JSON.stringify(printed)))).toEqual([{ Hash: root }])
})

test.each([
  ['{"Date":""}', 'unknown field "Date"'],
  ['{"Links":[{"Hash":"x"}]}', 'invalid CID'],
  [`{"Links":[{"Hash":"${EMPTY}","Size":-1}]}`, 'whole number'],
  ['[', 'cannot read the node as json'],
])('put refuses %s', async (text, message) => {
  await expect((await memoryCommands()).run('object put', [], input(text))).rejects.toThrow(message)
})

test('a sharded directory is not patched into one that cannot be read', async () => {
  const { run, node } = await memoryCommands()
  const entries = ['d/a', 'd/b'].map((path) => ({ path, content: path }))
  const root = `${(await collect(node.addAll(entries, { maxDirectoryLinks: 1 }))).at(-1).cid}`
  await expect(run('object patch add-link', [root, 'c', root])).rejects.toThrow('sharded')
})
