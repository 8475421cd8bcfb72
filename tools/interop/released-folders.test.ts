import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { releasedCli } from '../peers/released.ts'

test('folders that the released build synced go on with this one and back, and survive a drop', async () => {
  const ours = temporaryCli()
  const released = temporaryCli({ program: releasedCli(), directory: ours.directory })
  const [docs, copy] = [join(ours.cwd, 'docs'), join(ours.cwd, 'copy')]
  const list = (folder: string) => readdirSync(folder, { recursive: true }).sort()
  mkdirSync(join(docs, 'old'), { recursive: true })
  for (const name of ['kept', 'old/removed']) writeFileSync(join(docs, name), name)
  await released.text('drive', 'push', docs)
  await released.text('drive', 'pull', copy, '--drive=docs', '--offline')

  rmSync(join(docs, 'old'), { recursive: true })
  writeFileSync(join(docs, 'new'), 'new')
  await released.text('drive', 'push', docs)
  expect(await ours.text('drive', 'pull', copy, '--offline')).toMatch(
    /^pull removed +old\/removed\npull removed +old\/\npull added +new\nQm/,
  )
  expect(await released.text('drive', 'status', copy)).toBe('')

  // The memory of `docs` is still all as the released build wrote it.
  await ours.text('db', 'drop', 'docs')
  await ours.text('drive', 'pull', docs, '--offline')
  expect(list(docs)).toEqual(['kept', 'new'])
  expect(await ours.text('drive', 'push', docs)).toMatch(/^push added +kept\npush added +new\nQm/)
})
