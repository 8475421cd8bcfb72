import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { seededBytes } from '#testing/random.ts'
import { createKubo } from '../peers/kubo.ts'

test("the tour prints Kubo's CID for a folder, and gets through every step", async () => {
  const [cli, kubo] = [temporaryCli(), createKubo()]
  onTestFinished(() => kubo.remove())
  mkdirSync(join(cli.cwd, 'a b', 'empty'), { recursive: true })
  const files = {
    'a b/large': seededBytes(700_000),
    'a b/none': '',
    'line\nbreak': 'x',
    '.hidden': 'y',
    constructor: 'z',
  }
  for (const [path, content] of Object.entries(files)) writeFileSync(join(cli.cwd, path), content)
  symlinkSync('a b/nowhere', join(cli.cwd, 'link'))

  const steps = Object.fromEntries((await cli.json('tour')).map(({ step, text }) => [step, text]))
  expect(steps.cid).toBe(kubo.text('add', '-rQ', cli.cwd))
  expect(Object.keys(steps)).toEqual(['import', 'cid', 'log', 'reopen', 'read', 'sync', 'fetch', 'drive', 'edit'])
  expect(steps.drive).toContain(steps.cid)
  expect(steps.read).toMatch(/^4 files equal/)
  expect(existsSync(cli.directory)).toBe(false)
})

test('the tour names a folder that is not there', async () => {
  const { status, stderr } = await temporaryCli().run(['tour', 'nowhere'])
  expect([status, stderr]).toEqual([1, 'Error: there is no folder "nowhere"\n'])
})
