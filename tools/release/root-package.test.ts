// The package `hashloom`, installed by npm in an empty folder.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const CONSUMER = `
import { createNode } from 'hashloom'
const node = await createNode({ directory: 'data' })
const db = await node.keyvalue<string>('files')
await db.put('hello', String((await node.add('hello world\\n')).cid))
// @ts-expect-error
const wrong: number | undefined = await db.get('hello')
console.log(wrong)
await node.close()
`

test.each([
  ['its tarball', join(root, '.cache/tarballs', `hashloom-${version}.tgz`)],
  ['the last commit', `git+${pathToFileURL(root)}`],
])('from %s, it gives a command and a typed library', { timeout: 600_000 }, (_, source) => {
  const cwd = temporaryDirectory()
  const env = { ...process.env, HASHLOOM_PATH: join(cwd, 'repository') }
  const run = (command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8' })
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }')
  run('npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source)
  expect(existsSync(join(cwd, 'node_modules/@hashloom'))).toBe(false)
  expect(existsSync(join(cwd, 'node_modules/libp2p'))).toBe(false)

  writeFileSync(join(cwd, 'consumer.ts'), CONSUMER)
  run(join(root, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', '--skipLibCheck', 'consumer.ts')
  // Both CIDs are what Kubo prints.
  expect(run(process.execPath, 'consumer.js')).toBe('QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o\n')
  mkdirSync(join(cwd, 'empty'))
  expect(run(join(cwd, 'node_modules/.bin/hashloom'), 'tour', 'empty')).toContain(
    'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn',
  )
})
