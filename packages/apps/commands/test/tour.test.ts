import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { folderEntries } from '@hashloom/importer/node'
import { createNode } from '@hashloom/node'
import { expect, test } from 'vitest'
import { collect } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { compareWithDisk } from '../src/tour/compare.ts'

test.each([
  ['changed', (folder) => writeFileSync(join(folder, 'a'), 'two')],
  ['removed', (folder) => rmSync(join(folder, 'a'))],
  ['added', (folder) => writeFileSync(join(folder, 'ab'), '')],
])("the tour's comparison notices a file that was %s", async (_, change) => {
  const folder = temporaryDirectory()
  writeFileSync(join(folder, 'a'), 'one')
  const node = await createNode()
  const { cid } = (await collect(node.addAll(folderEntries(folder)))).at(-1)
  await compareWithDisk(node, cid, folder, {})
  change(folder)
  await expect(compareWithDisk(node, cid, folder, {})).rejects.toThrow(/^"ab?" is/)
})
