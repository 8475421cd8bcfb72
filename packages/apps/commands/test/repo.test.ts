import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { memoryCommands } from '#testing/commands.ts'
import { seededBytes } from '#testing/random.ts'

test('repo verify names a damaged block and its pin, and fails until the block is whole again', async () => {
  const cli = temporaryCli()
  const content = seededBytes(50_000)
  const cid = String((await cli.run(['add', '-Q'], { input: content })).stdout).trim()
  for (const entry of readdirSync(cli.directory, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name)
    const bytes = entry.isFile() ? readFileSync(path) : Buffer.alloc(0)
    const at = bytes.indexOf(content.subarray(5000, 5032))
    if (at >= 0) writeFileSync(path, bytes.with(at, bytes[at] ^ 1))
  }
  const { status, stdout, stderr } = await cli.run(['repo', 'verify', '--repair'])
  expect([status, String(stdout), stderr]).toEqual([
    1,
    `block ${cid} was corrupt and belongs to the pin ${cid}; not fetched: no daemon is running\n`,
    'Error: verify complete, 1 blocks corrupt\n',
  ])
  await cli.run(['add'], { input: content })
  expect(await cli.text('repo', 'verify')).toBe('verify complete, all blocks validated.')
})

test('a damaged list of kept blocks stops collection and repair, until it is accepted', async () => {
  const cli = temporaryCli()
  const cid = String((await cli.run(['add', '-Q'], { input: Buffer.from('kept') })).stdout).trim()
  const path = join(cli.directory, 'data.mdb')
  writeFileSync(path, readFileSync(path, 'latin1').replaceAll('keep/pins', 'keep.pins'), 'latin1')
  for (const words of [['gc'], ['verify', '--heal']]) {
    const refusal = { status: 1, stderr: expect.stringContaining('data.mdb is damaged') }
    expect(await cli.run(['repo', ...words])).toMatchObject(refusal)
  }
  expect(await cli.text('cat', cid)).toBe('kept')
  expect(await cli.text('repo', 'verify', '--accept-data')).toBe('verify complete, all blocks validated.')
})

test('a daemon publishes the root of its files as another process changes it', async () => {
  const cli = temporaryCli()
  await cli.text('config', 'Ipns.PublishFiles', 'self')
  const daemon = await cli.daemon()
  await cli.text('files', 'mkdir', '/site')
  const root = await cli.text('files', 'stat', '--hash', '/')
  await vi.waitFor(async () => expect(await cli.text('name', 'resolve')).toBe(`/ipfs/${root}`), 60_000)
  await cli.text('files', 'mkdir', '/cut-off-by-the-shutdown')
  expect(await daemon.stop()).toBe(0)
})

test('repo gc streams more blocks than it buffers', async () => {
  const { node, run } = await memoryCommands()
  await Promise.all(Array.from({ length: 1000 }, (_, i) => node.dag.put(i)))
  expect(new Set((await run('repo gc', [])).map(({ Key }) => Key['/'])).size).toBe(1000)
  expect(await run('refs local', [])).toEqual([])
})

test.each([
  ['block put', ['--mhlen=8'], 'ERR_INVALID'],
  ['block put', ['--mhtype=identity'], 'ERR_LIMIT'],
  ['block put', ['--cid-codec=dag-cbor', '--pin'], 'ERR_CORRUPT'],
  ['dag put', [], 'ERR_INVALID'],
  ['dag import', [], 'ERR_CORRUPT'],
  ['name inspect', [], 'ERR_CORRUPT'],
  ['name publish', ['bafkqaalb'], 'ERR_OFFLINE'],
  ['name publish', ['--allow-offline', 'bafkreiepinbumzepnoln7co5vea4kf3lcctnqolb3u6bvsellgznymt2uq'], 'ERR_NOT_FOUND'],
  ['name publish', ['--allow-offline', '--lifetime=soon', 'bafkqaalb'], 'ERR_INVALID'],
  ['dns', ['site.example'], 'ERR_NOT_FOUND'],
  ['pin ls', ['--type=other'], 'ERR_INVALID'],
  ['pin remote ls', ['--service=__proto__'], 'ERR_NOT_FOUND'],
])('%s %j fails with %s', async (name, words, code) => {
  const { run } = await memoryCommands()
  const files = [{ path: 'input', content: new TextEncoder().encode('x'.repeat(200)) }]
  await expect(run(name, words, files)).rejects.toMatchObject({ code })
})

test('init --empty-repo=false pins a readme, and says how to read it', async () => {
  const cli = temporaryCli()
  const [, path] = /hashloom cat (\S+)/.exec(await cli.text('init', '--empty-repo=false'))
  await cli.text('repo', 'gc')
  expect(await cli.text('cat', path)).toContain('hashloom add')
})
