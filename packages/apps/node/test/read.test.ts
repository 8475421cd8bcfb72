import { expect, test } from 'vitest'
import { collect, collectText } from '#testing/streams.ts'
import { createNode } from '../src/index.ts'

test('the node reads what it added, by any form of path, until it is closed', async () => {
  const node = await createNode()
  const { cid } = (await collect(node.addAll([{ path: 'top/a/b c', content: 'hello' }]))).at(-1)
  expect(await collectText(node.cat(`${cid}/a/b c`, { offset: 1, length: 3 }))).toBe('ell')
  expect(await collect(node.ls(`ipfs://${cid}/a`))).toMatchObject([{ name: 'b c', type: 'file', size: 5 }])
  expect(await node.stat(`dweb:/ipfs/${cid}/a/b%20c`)).toMatchObject({ name: 'b c', size: 5 })
  expect((await collect(node.walk(cid))).map((entry) => entry.path)).toEqual(['', 'a', 'a/b c'])
  expect(await collectText(node.tar(cid, { name: 'top' }))).toContain('top/a/b c')
  const file = await node.openFile(`/ipfs/${cid}/a/b c`)
  file.seek(3)
  expect(await collectText([await file.read(9)])).toBe('lo')
  await file.close()
  await node.close()
  await expect(node.stat(cid)).rejects.toMatchObject({ code: 'ERR_CLOSED' })
})
