import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual, promisify } from 'node:util'
import { passwordCipher } from '@hashloom/identity'
import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { expect, onTestFinished, test } from 'vitest'
import { npmPeer, peerNode } from '../peers/install.ts'
import { observe } from '../peers/orbitdb/program.mjs'
import { root } from '../testing/paths.ts'
import { temporaryDirectory } from '../testing/temporary.ts'

async function onOrbitDb(): Promise<Record<string, unknown>> {
  const script = join(npmPeer('orbitdb'), 'run-program.mjs')
  const { stdout } = await promisify(execFile)(peerNode(), [script, temporaryDirectory()])
  return JSON.parse(stdout.trim().split('\n').at(-1)!)
}

async function onHashloom(): Promise<Record<string, unknown>> {
  const hub = memoryHub()
  const [node, other] = [await createNode({ network: hub.network() }), await createNode({ network: hub.network() })]
  onTestFinished(async () => void (await Promise.all([node.close(), other.close()])))
  await other.network.connect(node.network.addresses[0]!)
  // Each of OrbitDB's factories gives a function, which Hashloom never calls.
  const factory = () => () => {}
  const orbit = { Documents: factory, OrbitDBAccessController: factory, cipher: passwordCipher('secret') }
  return JSON.parse(JSON.stringify(await observe(node, other, orbit)))
}

test('a program written for OrbitDB sees the same on Hashloom, but for what the manual lists', async () => {
  const [theirs, ours] = await Promise.all([onOrbitDb(), onHashloom()])
  const page = readFileSync(join(root, 'docs/migrating.md'), 'utf8')
  const table = page.slice(page.indexOf('### What differs'))
  const listed = Array.from(table.matchAll(/^\| (`.*?) +\|/gm), ([, cell]) => cell!.replaceAll('`', ''))
  const without = (seen: object) => Object.entries(seen).filter(([name]) => !listed.includes(name))

  expect(Object.fromEntries(without(ours))).toEqual(Object.fromEntries(without(theirs)))
  expect(listed.filter((name) => isDeepStrictEqual(ours[name], theirs[name]))).toEqual([])
  // Or two failures of the program itself would pass for agreement.
  expect(Object.keys(theirs).filter((name) => theirs[name] === 'throws')).toEqual(['docs.del(absent)'])
})
