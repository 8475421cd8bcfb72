// The command in docs/getting-started.md that installs the tarballs.
import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { emptyProject } from '#testing/project.ts'

const PROGRAM = `
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'

const a = await createNode({ directory: 'data', network: libp2pNetwork() })
const b = await createNode({ network: libp2pNetwork({ peers: a.network.addresses }) })
const { cid } = await a.add('hello')
for await (const bytes of b.cat(cid)) console.log(new TextDecoder().decode(bytes)) // => hello
await Promise.all([a.close(), b.close()])
`

function start() {
  const project = emptyProject()
  onTestFinished(project.remove)
  const installInto = (...args) => project.run('npm', '--prefix', root, 'run', 'install-into', '--', ...args)
  return { project, installInto }
}

test('it installs only what was asked for, in a form that needs no checkout', { timeout: 600_000 }, async () => {
  const { project, installInto } = start()
  await installInto('.', 'node', 'libp2p')
  expect(readdirSync(join(project.directory, 'node_modules/@hashloom'))).not.toContain('gateway')
  expect(await project.example(PROGRAM)).toEqual([])

  rmSync(join(project.directory, 'node_modules'), { recursive: true })
  expect(await project.run('cat', 'package.json', 'package-lock.json')).not.toContain(root)
  await project.run('npm', 'ci')
  expect(await project.example(PROGRAM)).toEqual([])
})

test('it refuses an unknown package, and a folder that is no project, and writes nothing', async () => {
  const { project, installInto } = start()
  await expect(installInto('.', 'nod')).rejects.toThrow('there is no package nod')
  await expect(installInto('missing', 'node')).rejects.toThrow('has no package.json')
  expect(readdirSync(project.directory)).toEqual(['package.json'])
})
