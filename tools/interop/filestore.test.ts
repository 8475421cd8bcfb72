// Content that is added with no copy: beside Kubo, served to Kubo, and under the released build's collector.
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { createKubo } from '../peers/kubo.ts'
import { releasedCli } from '../peers/released.ts'
import { temporaryCli } from '../testing/cli.ts'
import { serve } from '../testing/http.ts'
import { seededBytes } from '../testing/random.ts'

const BIG = Buffer.from(seededBytes(700_000))

/** Kubo's root is the folder that holds its repository, so ours is set to the same. */
function setUp() {
  const Experimental = { FilestoreEnabled: true, UrlstoreEnabled: true }
  const kubo = createKubo({ Experimental })
  onTestFinished(() => kubo.remove())
  const cli = temporaryCli()
  const configure = (Root: string): void =>
    writeFileSync(join(cli.directory, 'config'), JSON.stringify({ Experimental, Filestore: { Root } }))
  mkdirSync(cli.directory)
  configure(join(kubo.directory, '..'))
  const data = join(cli.cwd, 'data')
  mkdirSync(join(data, 'sub'), { recursive: true })
  const files = { 'big é+': BIG, empty: '', 'sub/small': 'hello', 'sub/other': 'world' }
  for (const [name, content] of Object.entries(files)) writeFileSync(join(data, name), content)
  async function same(...args: string[]): Promise<string> {
    const [theirs, ours] = await Promise.all([kubo.runAsync(args), cli.text(...args)])
    expect(ours, args.join(' ')).toBe(String(theirs.stdout).trim())
    return ours
  }
  return { kubo, cli, data, same, configure }
}

test("CIDs and listings are Kubo's", async () => {
  const { cli, data, same } = setUp()
  const content = Buffer.from(seededBytes(300_000, 1))
  const url = await serve(({ headers }, response) => {
    const [from, to] = (headers.range ?? `bytes=0-${content.length}`).slice(6).split('-').map(Number)
    response.writeHead(headers.range ? 206 : 200).end(content.subarray(from, to! + 1))
  })
  await same('add', '--nocopy', '-r', data)
  const cid = await same('add', '--nocopy', '-Q', '--cid-version=1', '--trickle', `${url}/file`)
  expect(await cli.text('urlstore', 'add', '--trickle', `${url}/file`)).toBe(cid)
  expect((await same('filestore', 'ls', '--file-order')).split('\n')).toHaveLength(7)
  await same('add', '--raw-leaves', '--fscache', join(data, 'sub/other'))
  const copied = await same('add', '--raw-leaves', '-Q', join(data, 'sub/small'))
  expect(await same('filestore', 'dups')).toBe(copied)
  rmSync(join(data, 'sub/other'))
  writeFileSync(join(data, 'big é+'), BIG.subarray(0, 300_000))
  expect(await same('filestore', 'verify', '--file-order', '--remove-bad-blocks')).toMatch(/changed.*no-file/s)
  await same('filestore', 'verify', '--file-order')
})

test("a daemon takes Kubo's client's add within its root, and serves it by Bitswap and the gateway", async () => {
  const { kubo, cli, data, configure } = setUp()
  configure(data)
  const [ours, theirs] = await Promise.all([cli.daemon(), kubo.daemon()])
  onTestFinished(() => theirs.stop())
  const api = `--api=/ip4/127.0.0.1/tcp/${new URL(ours.api).port}`
  const big = join(data, 'big é+')
  const added = await kubo.runAsync([api, 'add', '--nocopy', '-Q', big])
  const cid = String(added.stdout).trim()
  expect(await cli.text(api, 'add', '--nocopy', '-Q', big)).toBe(cid)
  await kubo.runAsync(['swarm', 'connect', ours.address])
  expect((await kubo.runAsync(['cat', cid])).stdout.equals(BIG)).toBe(true)
  const page = async () => Buffer.from(await (await fetch(`${ours.gateway}/ipfs/${cid}`)).arrayBuffer())
  expect((await page()).equals(BIG)).toBe(true)

  writeFileSync(join(cli.cwd, 'outside'), 'private')
  symlinkSync('../outside', join(data, 'link'))
  for (const path of [join(cli.cwd, 'outside'), join(data, 'link')]) {
    const { stderr } = await cli.run([api, 'add', '--nocopy', '--dereference-args', path])
    expect(stderr).toContain("outside the filestore's root")
  }

  writeFileSync(big, Buffer.from(BIG).fill(1, 600_000))
  await expect(page()).rejects.toThrow()
  expect((await cli.run(['repo', 'verify'])).status).toBe(1)
  await cli.text('repo', 'verify', '--repair')
  expect((await page()).equals(BIG)).toBe(true)
})

test('the released build collects and verifies such a repository, and destroys nothing', async () => {
  const { cli, data } = setUp()
  const released = temporaryCli({ program: releasedCli(), directory: cli.directory })
  const root = await cli.text('add', '--nocopy', '-rQ', data)
  await released.text('repo', 'gc')
  expect(String((await released.run(['repo', 'verify', '--drop'])).stdout)).toContain('was missing')
  await cli.text('repo', 'verify')
  expect((await cli.run(['cat', `${root}/big é+`])).stdout.equals(readFileSync(join(data, 'big é+')))).toBe(true)
})
