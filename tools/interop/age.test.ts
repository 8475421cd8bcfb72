// Encrypted files, with Debian's `age` at the other end and Kubo in between.
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createNode } from '@hashloom/node'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { debianProgram } from '../peers/debian.ts'
import { createKubo, type KuboDaemon } from '../peers/kubo.ts'
import { type CliDaemon, createCli } from '../testing/cli.ts'
import { seededBytes } from '../testing/random.ts'
import { collect, collectBytes } from '../testing/streams.ts'

const CONTENT = Buffer.from(seededBytes((3 << 20) + 17))
const [kubo, cli] = [createKubo(), createCli()]
const keyFile = join(cli.cwd, 'key.txt')
const age = (input: Uint8Array, ...args: string[]) =>
  execFileSync(debianProgram('age', 'age'), args, { input, maxBuffer: 1 << 26 })
let [identity, recipient] = ['', '']
let theirs: KuboDaemon
let ours: CliDaemon

beforeAll(async () => {
  identity = execFileSync(debianProgram('age-keygen', 'age'), { encoding: 'utf8', stdio: 'pipe' })
  recipient = /age1\w+/.exec(identity)![0]
  writeFileSync(keyFile, identity)
  ;[theirs, ours] = await Promise.all([kubo.daemon(), cli.daemon()])
  const { Addresses } = JSON.parse(await cli.text('id'))
  await kubo.text('swarm', 'connect', Addresses[0])
})

afterAll(async () => {
  await Promise.all([theirs.stop(), cli.remove()])
  kubo.remove()
})

test('age decrypts what Kubo fetches from us', async () => {
  mkdirSync(join(cli.cwd, 'papers'))
  writeFileSync(join(cli.cwd, 'papers/taxes.pdf'), CONTENT)
  const root = (await cli.text('add', '-rQ', `--encrypt-to=${recipient}`, 'papers')).trim()
  const { stdout } = await kubo.run(['cat', `${root}/taxes.pdf`])
  expect(age(stdout, '-d', '-i', keyFile).equals(CONTENT)).toBe(true)
})

test('we read what age wrote and Kubo added, whole and in part', async () => {
  const cid = String((await kubo.run(['add', '-Q'], { input: age(CONTENT, '-r', recipient) })).stdout).trim()
  const part = await cli.run(['cat', '--identity=key.txt', '--offset=2000000', '--length=70000', cid])
  expect(part.stdout.equals(CONTENT.subarray(2_000_000, 2_070_000))).toBe(true)
  expect((await cli.run(['cat', '--identity', 'key.txt', cid])).stdout.equals(CONTENT)).toBe(true)

  const overRpc = await fetch(`${ours.api}/api/v0/cat?arg=${cid}&identity=${keyFile}`, { method: 'POST' })
  expect(await overRpc.text()).toContain('only on the command line')
})

test('an empty --encrypt-to stores nothing in the clear', async () => {
  const { status, stdout, stderr } = await cli.run(['add', '--encrypt-to='], { input: 'secret' })
  expect([status, String(stdout)]).toEqual([1, ''])
  expect(stderr).toContain('holds no key')
})

test('the library does the same, also for armor and for an empty file', async () => {
  const node = await createNode()
  const entries = [
    { path: 'empty', content: '' },
    { path: 'full', content: CONTENT },
  ]
  const [empty] = await collect(node.addAll(entries, { encryptTo: recipient }))
  expect(age(await collectBytes(node.cat(empty!.cid)), '-d', '-i', keyFile)).toHaveLength(0)
  const full = await node.add(CONTENT, { encryptTo: [recipient] })
  expect(age(await collectBytes(node.cat(full.cid)), '-d', '-i', keyFile).equals(CONTENT)).toBe(true)

  const { cid } = await node.add(age(CONTENT.subarray(0, 100_000), '-a', '-r', recipient))
  expect(
    CONTENT.subarray(70_000, 100_000).equals(await collectBytes(node.cat(cid, { identity, offset: 70_000 }))),
  ).toBe(true)
  await node.close()
})
