// The second promise: what the release stored opens, whole.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { expectWholeSample } from '#testing/sample.ts'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { releasedCheckout, releasedCli } from '../peers/released.ts'

const checkout = releasedCheckout()

/** Both command lines, on one repository. */
function upgrade() {
  const old = temporaryCli({ program: releasedCli() })
  return { old, now: temporaryCli({ directory: old.directory }) }
}

test('the files, pins, MFS, keys, names, databases and drive that the released library wrote open whole', async () => {
  const script = await bundleScript(new URL('../release/write-sample.ts', import.meta.url), checkout)
  expect(readFileSync(script, 'utf8')).not.toMatch(/^\/\/ packages\//m)
  const directory = temporaryDirectory()
  await expectWholeSample(directory, JSON.parse(String(execFileSync(process.execPath, [script, directory]))))
})

test('the commands print of a released repository what the released ones print, also after a collection', async () => {
  const { old, now } = upgrade()
  const table = join(old.cwd, 'people.csv')
  writeFileSync(table, 'id,name,born\nada,Ada,1815\nalan,Alan,1912\n')
  writeFileSync(join(old.cwd, 'large'), Buffer.alloc(3_000_000, 'a long text'))
  const large = await old.text('add', '-Q', '--pin-name=large', '--to-files=/large', 'large')
  await old.text('add', '--pin=false', table)
  await old.text('key', 'gen', 'site')
  await old.text('config', 'Datastore.StorageMax', '3GB')
  await old.text('db', 'create', 'people')
  await old.text('db', 'load', 'people', table, '--key=id')

  const questions = [
    ['id', '--format=<id>'],
    ['key', 'list', '-l'],
    ['config', 'Datastore.StorageMax'],
    ['pin', 'ls', '--names'],
    ['files', 'stat', '/'],
    ['cat', large],
    ['db', 'get', 'people', 'alan'],
  ]
  const answers = (cli) => Promise.all(questions.map((words) => cli.text(...words)))
  const before = await answers(old)
  await now.text('repo', 'gc')
  await now.text('repo', 'verify')
  expect(await answers(now)).toEqual(before)
})

test('folders that the release kept in step with a drive carry on, with the changes that were waiting', async () => {
  const { old, now } = upgrade()
  const [notes, copy] = [join(old.cwd, 'notes'), join(old.cwd, 'copy')]
  mkdirSync(join(notes, 'deep'), { recursive: true })
  for (const name of ['kept', 'edited', 'removed', 'early', 'deep/inner']) writeFileSync(join(notes, name), name)
  await old.text('drive', 'push', notes)
  await old.text('drive', 'pull', copy, '--drive=notes')
  rmSync(join(notes, 'early'))
  await old.text('drive', 'push', notes)
  writeFileSync(join(notes, 'edited'), 'anew')
  rmSync(join(notes, 'removed'))
  writeFileSync(join(copy, 'unpushed'), 'only here')

  for (const folder of [notes, copy]) {
    expect(await now.text('drive', 'status', folder)).toBe(await old.text('drive', 'status', folder))
  }
  expect(await now.text('drive', 'push', '--quiet', notes)).toBe(await old.text('add', '-rQn', notes))
  await now.text('drive', 'pull', copy)
  expect(readdirSync(copy, { recursive: true }).sort()).toEqual(['deep', 'deep/inner', 'edited', 'kept', 'unpushed'])
  expect(readFileSync(join(copy, 'edited'), 'utf8')).toBe('anew')
})
