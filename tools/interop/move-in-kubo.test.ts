import { appendFileSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { type Notice, openKubo } from '@hashloom/migrate'
import { createNode } from '@hashloom/node'
import { base32upper } from 'multiformats/bases/base32'
import { CID } from 'multiformats/cid'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { folderState } from '#testing/folder-state.ts'
import { seededBytes } from '#testing/random.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { createKubo, type Kubo } from '../peers/kubo.ts'

const QUESTIONS = [
  ['pin', 'ls', '--names'],
  ['files', 'stat', '/'],
  ['key', 'list', '-l'],
  ['id', '--format=<id> <pubkey>'],
  ['refs', 'local'],
]
const SWARM_KEY = `/key/swarm/psk/1.0.0/\n/base16/\n${'ab'.repeat(32)}\n`
const sorted = (text: string): string[] =>
  text
    .split('\n')
    .map((line) => line.trim())
    .sort()
const add = (to: Kubo, input: string | Uint8Array, ...flags: string[]): string =>
  String(to.run(['add', '-Q', ...flags], { input }).stdout).trim()

let kubo: Kubo
let answers: string[][]
let cids: Record<'big' | 'direct' | 'loose' | 'root', string>
let siteName: string

beforeAll(() => {
  kubo = createKubo({ 'Gateway.NoFetch': true, 'Import.UnixFSFileMaxLinks': 100 })
  const big = add(kubo, seededBytes(1200 * 64), '--chunker=size-64', '--pin-name=é big')
  const direct = add(kubo, 'direct', '--pin=false', '--hash=blake2b-256')
  const loose = add(kubo, 'loose')
  kubo.text('pin', 'add', '--recursive=false', '--name=one block', direct)
  kubo.text('pin', 'rm', loose)
  kubo.run(['files', 'write', '--create', '--parents', '/docs/a'], { input: 'only in MFS' })
  siteName = kubo.text('key', 'gen', 'site')
  kubo.text('key', 'gen', '--type=rsa', 'Old RSA')
  // It has expired by the time it is moved.
  kubo.text('name', 'publish', '--allow-offline', '--key=site', '--sequence=7', '--lifetime=1s', '--ttl=1s', big)
  kubo.text('name', 'publish', '--allow-offline', '--key=Old RSA', direct)
  answers = QUESTIONS.map((args) => sorted(kubo.text(...args)))
  cids = { big, direct, loose, root: kubo.text('files', 'stat', '--hash', '/') }
})
afterAll(() => kubo.remove())

function copyOfKubo(): string {
  const copy = temporaryDirectory()
  cpSync(kubo.directory, copy, { recursive: true })
  return copy
}

async function temporaryNode() {
  const node = await createNode()
  onTestFinished(() => node.close())
  return node
}

test('afterwards we answer as Kubo did, Kubo accepts our next record, and its folder is untouched', async () => {
  const cli = temporaryCli()
  const before = folderState(kubo.directory)
  await cli.text('repo', 'import-kubo', kubo.directory)
  expect(folderState(kubo.directory)).toEqual(before)

  const ours = await Promise.all(QUESTIONS.map(async (args) => sorted(await cli.text(...args))))
  expect(ours).toEqual(answers)
  expect(JSON.parse(await cli.text('config', 'show'))).toMatchObject({
    Gateway: { NoFetch: true },
    Import: { UnixFSFileMaxLinks: 100 },
  })
  expect(await cli.text('repo', 'import-kubo', kubo.directory)).toMatch(/^Copied: +0$/m)

  const node = await createNode({ directory: cli.directory })
  onTestFinished(() => node.close())
  await node.gc()
  expect(await node.blocks.has(CID.parse(cids.loose))).toBe(false)
  expect((await node.verify()).damage).toEqual([])
  const next = await node.names.publish(cids.direct, { key: 'site', offline: true })
  expect(next.sequence).toBe(8n)
  const rsa = await node.names.publish(cids.big, { key: 'Old RSA', offline: true })
  expect(rsa.sequence).toBe(1n)

  // This Kubo holds the record before, and refuses one that does not follow it.
  const other = createKubo()
  onTestFinished(other.remove)
  for (const name of ['datastore', 'blocks']) {
    rmSync(join(other.directory, name), { recursive: true })
    cpSync(join(kubo.directory, name), join(other.directory, name), { recursive: true })
  }
  for (const { name, bytes, value } of [next, rsa]) {
    expect(other.run(['name', 'put', '--allow-offline', name], { input: bytes })).toMatchObject({
      status: 0,
      stderr: '',
    })
    expect(other.text('name', 'resolve', '--offline', name)).toBe(value)
  }
  expect(next.name).toBe(siteName)
})

test('a move that is cut short carries on, and reads no block twice', async () => {
  const directory = temporaryDirectory()
  const source = await openKubo(kubo.directory)
  const stop = new AbortController()
  const first = await createNode({ directory })
  await expect(source.moveInto(first, { signal: stop.signal, onProgress: () => stop.abort() })).rejects.toThrow(/abort/)
  await first.close()

  const node = await createNode({ directory })
  onTestFinished(() => node.close())
  const { blocks, left } = await source.moveInto(node)
  expect({ left, total: blocks.total }).toEqual({ left: 0, total: answers[4]!.length })
  expect(blocks.copied).toBeLessThanOrEqual(blocks.total - 1000)
  expect((await node.pins.get(cids.big))?.name).toBe('é big')
})

test('what is damaged is listed and not taken, and the rest is', async () => {
  const copy = copyOfKubo()
  const name = base32upper.baseEncode(CID.parse(cids.direct).multihash.bytes)
  const file = join(copy, 'blocks', name.slice(-3, -1), `${name}.data`)
  appendFileSync(file, '!')
  writeFileSync(join(copy, 'keystore', 'key_onuxizi'), 'no key')
  const cli = temporaryCli()
  // A Kubo that was killed has left its address, which Hashloom now has, under the same peer id.
  await cli.text('init', join(copy, 'config'))
  const daemon = await cli.daemon('--offline')
  writeFileSync(join(copy, 'api'), `/ip4/127.0.0.1/tcp/${new URL(daemon.api).port}`)

  const { status, stdout, stderr } = await cli.run(['repo', 'import-kubo', copy])
  expect(
    String(stdout)
      .split('\n')
      .filter((line) => line.startsWith('NOT TAKEN')),
  ).toEqual([
    expect.stringContaining('key "site"'),
    expect.stringMatching(`${file}: .* does not match its hash`),
    expect.stringContaining(`pin ${cids.direct} "one block"`),
  ])
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('3 things were not taken') })
  expect(await cli.text('pin', 'ls', '--type=recursive')).toContain(cids.big)

  await daemon.stop()
  expect((await openKubo(copy)).daemon).toBeUndefined()
})

test.each(['kubo', 'ours'] as const)(
  'a node in use is refused, and loses nothing when %s is preferred',
  async (prefer) => {
    const node = await temporaryNode()
    await node.files.write('/mine', 'mine', { create: true })
    await node.keys.generate('site')
    const state = async () => ({
      keys: Object.fromEntries((await node.keys.list()).map(({ name, id }) => [name, id])),
      root: String(await node.files.root()),
      ...(await node.usage()),
    })
    const before = await state()
    const source = await openKubo(kubo.directory)
    await expect(source.moveInto(node)).rejects.toThrow('has its own peer id, key "site", files')
    expect(await state()).toEqual(before)

    const notices: string[] = []
    await source.moveInto(node, { prefer, onNotice: ({ subject }) => notices.push(subject) })
    expect(notices).toEqual(['peer id', 'key "site"', 'files'])
    const after = await state()
    const [kept, aside] = prefer === 'kubo' ? ['former-', ''] : ['', 'kubo-']
    expect(after.keys).toMatchObject({ [`${kept}self`]: before.keys.self, [`${kept}site`]: before.keys.site })
    expect(answers[3]![0]).toContain(after.keys[`${aside}self`])
    expect((await node.keys.info(siteName)).name).toBe(`${aside}site`)
    expect(String((await node.files.stat(prefer === 'kubo' ? '/' : '/from-kubo')).cid)).toBe(cids.root)

    await source.moveInto(node, { prefer })
    expect(await state()).toEqual(after)
    await node.gc()
    if (prefer === 'kubo') await node.files.restore('before-kubo')
    expect((await node.files.stat('/mine')).size).toBe(4)
    expect((await node.verify()).damage).toEqual([])
  },
)

test('files that are written during the move stay', async () => {
  const node = await temporaryNode()
  let writing: Promise<void> | undefined
  const onProgress = (): void => {
    writing ??= node.files.mkdir('/meanwhile')
  }
  await (await openKubo(kubo.directory)).moveInto(node, { onProgress })
  await writing
  expect((await node.files.stat('/meanwhile')).type).toBe('directory')
  expect(String((await node.files.stat('/from-kubo')).cid)).toBe(cids.root)
})

test("settings: ours stay, Kubo's stock listeners do not open the node, and a private network stays private", async () => {
  const copy = copyOfKubo()
  const config = JSON.parse(readFileSync(join(copy, 'config'), 'utf8'))
  config.Addresses.Swarm = ['/ip4/0.0.0.0/tcp/4001', '/ip4/0.0.0.0/udp/4001/quic-v1']
  config.Discovery.MDNS.Enabled = true
  config.Routing.Type = 'custom'
  writeFileSync(join(copy, 'config'), JSON.stringify(config))

  const cli = temporaryCli()
  await cli.text('config', '--json', 'Import.UnixFSFileMaxLinks', '50')
  const output = await cli.text('repo', 'import-kubo', copy)
  for (const key of ['Addresses.Swarm', 'Discovery.MDNS.Enabled', 'Routing.Type', 'Import.UnixFSFileMaxLinks']) {
    expect(output).toContain(`setting ${key}: not taken`)
  }
  expect(output).toMatch(/does not have: .*Mounts\.IPFS/)
  const settings = () => JSON.parse(readFileSync(join(cli.directory, 'config'), 'utf8'))
  expect(settings()).toMatchObject({
    Addresses: { Swarm: ['/ip4/127.0.0.1/tcp/4001'] },
    Discovery: { MDNS: { Enabled: false } },
    Import: { UnixFSFileMaxLinks: 50 },
  })
  expect(JSON.stringify(settings()) + output).not.toContain(config.Identity.PrivKey)

  writeFileSync(join(copy, 'swarm.key'), SWARM_KEY)
  await cli.text('repo', 'import-kubo', copy)
  expect(readFileSync(join(cli.directory, 'swarm.key'), 'utf8')).toBe(SWARM_KEY)
  expect(settings().Addresses.Swarm).toEqual(['/ip4/0.0.0.0/tcp/4001'])
})

test("blocks of Kubo's filestore are listed, and come through its daemon; any name of a pin moves", async () => {
  const other = createKubo({ 'Experimental.FilestoreEnabled': true })
  onTestFinished(other.remove)
  const file = join(temporaryDirectory(), 'outside')
  writeFileSync(file, 'outside')
  const outside = other.text('add', '-Q', '--nocopy', file)
  const named = add(other, 'named', '--pin-name=two\nlines')
  const source = await openKubo(other.directory)
  const node = await temporaryNode()
  const left: string[] = []
  const onNotice = (notice: Notice): unknown => notice.left && left.push(notice.subject)
  await source.moveInto(node, { onNotice })
  expect(left.splice(0)).toEqual([`pin ${outside}`, 'filestore'])
  expect((await node.pins.get(named))?.name).toBe('two lines')

  const daemon = await other.daemon()
  onTestFinished(daemon.stop)
  await (await openKubo(other.directory)).moveInto(node, { onNotice })
  expect(left).toEqual([])
  expect(await node.blocks.has(CID.parse(outside))).toBe(true)
})

test('a wrong folder is refused before a repository is made', async () => {
  const cli = temporaryCli()
  expect((await cli.run(['repo', 'import-kubo', cli.cwd])).stderr).toContain('is not a Kubo repository')
  expect(existsSync(cli.directory)).toBe(false)
})

test("another datastore moves through the daemon's RPC", async () => {
  const pebble = createKubo({}, ['pebbleds'])
  onTestFinished(pebble.remove)
  const cid = add(pebble, seededBytes(2000), '--chunker=size-100', '--pin-name=named')
  pebble.text('files', 'cp', `/ipfs/${cid}`, '/file')
  pebble.text('key', 'gen', 'site')
  pebble.text('name', 'publish', '--allow-offline', '--key=site', '--sequence=3', cid)
  const cli = temporaryCli()
  expect((await cli.run(['repo', 'import-kubo', pebble.directory])).stderr).toMatch(/pebbleds.*start 'ipfs daemon'/)

  const daemon = await pebble.daemon()
  onTestFinished(daemon.stop)
  await cli.text('repo', 'import-kubo', pebble.directory)
  for (const args of QUESTIONS) expect(sorted(await cli.text(...args))).toEqual(sorted(pebble.text(...args)))
  const node = await createNode({ directory: cli.directory })
  onTestFinished(() => node.close())
  const next = await node.names.publish('/ipfs/bafkqaalb', { key: 'site', offline: true })
  expect(next.sequence).toBe(4n)

  const remote = await temporaryNode()
  const left: string[] = []
  await (await openKubo(daemon.api)).moveInto(remote, { onNotice: ({ subject }) => left.push(subject) })
  expect(left).toEqual(['peer id', 'key "site"'])
  expect((await remote.pins.get(cid))?.name).toBe('named')
})

test('thousands of small blocks, which are read into the same memory, all arrive whole', async () => {
  const source = createKubo()
  onTestFinished(source.remove)
  const content = seededBytes(3000 * 3001)
  const cid = add(source, content, '--chunker=size-3001')
  const cli = temporaryCli()
  await cli.text('repo', 'import-kubo', source.directory)
  expect((await cli.run(['cat', cid])).stdout.equals(content)).toBe(true)
})
