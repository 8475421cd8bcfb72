import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { cliPath, temporaryCli } from '#testing/cli.ts'
import { canMakeContainers, IN_CONTAINER } from '#testing/containers.ts'
import { seededBytes } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { suspendedWriter } from '#testing/suspended.ts'

const HELLO = 'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o'

describe.skipIf(!canMakeContainers)('in containers that share the repository', () => {
  test('a collection spares a running add, though both are process 1', async () => {
    const cli = temporaryCli({ within: IN_CONTAINER })
    const content = Buffer.from(seededBytes(26 << 20, 'content'))
    const add = cli.spawn(['add', '-Q'])
    add.stdin.write(content.subarray(0, 24 << 20))
    const stored = async () => (await cli.run(['refs', 'local'], { within: [] })).stdout.length
    await expect.poll(stored, { timeout: 60_000 }).toBeGreaterThan(0)
    expect(await cli.text('repo', 'gc')).toBe('')
    add.stdin.end(content.subarray(24 << 20))
    const cid = String(Buffer.concat(await add.stdout.toArray())).trim()
    expect(content.equals((await cli.run(['cat', cid])).stdout)).toBe(true)
  })

  test('beside a daemon that is process 1, commands work, and a second daemon and the library are refused', async () => {
    const cli = temporaryCli({ within: IN_CONTAINER })
    const daemon = await cli.daemon()
    expect(String((await cli.run(['add', '-Q'], { input: 'hello world\n' })).stdout)).toBe(`${HELLO}\n`)
    expect(await (await fetch(`${daemon.gateway}/ipfs/${HELLO}`)).text()).toBe('hello world\n')
    expect(await cli.run(['cat', '--offline', 'nonsense'])).toMatchObject({ status: 1 })
    await expect(cli.daemon()).rejects.toThrow(/a daemon is already running on .*, as process 1 on /)

    const program = await bundleScript(new URL('open-repository.ts', import.meta.url))
    const library = temporaryCli({ program, directory: cli.directory, within: IN_CONTAINER })
    expect(await library.text()).toBe('ERR_BUSY')

    const apart = await cli.run(['shutdown'], { within: [...IN_CONTAINER, '--net'] })
    expect(apart.stderr).toContain('is in a container with another network')
    await cli.text('shutdown')
    expect(await daemon.exited).toBe(0)
    expect(await library.text()).toBe('opened')
  })
})

test('beside a suspended writer, reads and the gateway go on, and a write ends at its time-out and names the holder', async () => {
  const cli = temporaryCli()
  writeFileSync(join(cli.cwd, 'hello'), 'hello world\n')
  await cli.text('add', 'hello')
  await cli.text('files', 'cp', `/ipfs/${HELLO}`, '/hello')
  await cli.text('db', 'create', 'notes')
  await cli.text('db', 'put', 'notes', 'key', '"value"')
  const daemon = await cli.daemon()
  const writer = await suspendedWriter(cli.directory)

  const waiting = fetch(`${daemon.api}/api/v0/files/mkdir?arg=/later`, { method: 'POST' })
  expect(await (await fetch(`${daemon.gateway}/ipfs/${HELLO}`)).text()).toBe('hello world\n')
  const reads = [
    ['cat', HELLO],
    ['files', 'read', '/hello'],
    ['pin', 'ls', '-q'],
    ['db', 'get', 'notes', 'key'],
  ]
  const printed = await Promise.all(reads.map((read) => cli.text('--offline', ...read)))
  expect(printed).toEqual(['hello world', 'hello world', HELLO, expect.stringContaining('value')])
  writer.kill('SIGCONT')
  await once(writer, 'exit')
  expect((await waiting).status).toBe(200)

  const next = await suspendedWriter(cli.directory)
  const writes = [
    ['add', cliPath],
    ['files', 'mkdir', '/no'],
    ['db', 'put', 'notes', 'key', '"other"'],
  ]
  for (const { status, stderr } of await Promise.all(
    writes.map((write) => cli.run(['--offline', '--timeout=3s', ...write])),
  )) {
    expect(stderr).toMatch(
      new RegExp(`^Error: .*not done after 3s, since process ${next.pid} on .* holds the lock`, 'm'),
    )
    expect(status).toBe(1)
  }
})

test('beside a suspended daemon, a read runs without it, and a command that needs it names it', async () => {
  const cli = temporaryCli()
  await cli.run(['add'], { input: 'hello world\n' })
  const { pid } = await cli.daemon()
  process.kill(pid, 'SIGSTOP')
  const [cat, peers] = await Promise.all([cli.run(['cat', HELLO]), cli.run(['swarm', 'peers'])])
  expect([String(cat.stdout), cat.status, peers.status]).toEqual(['hello world\n', 0, 1])
  for (const { stderr } of [cat, peers]) expect(stderr).toMatch(new RegExp(`process ${pid} on .*, does not answer`))
})

test.each([['-a'], ['-al']])(
  "a copy of a live repository, by cp %s, sends nothing to the original's daemon",
  async (flag) => {
    const cli = temporaryCli()
    const daemon = await cli.daemon()
    execFileSync('cp', [flag, cli.directory, join(cli.cwd, 'copy')])
    expect((await cli.run(['--repo-dir=copy', 'shutdown'])).stderr).toContain('daemon not running')
    expect((await fetch(`${daemon.api}/api/v0/version`, { method: 'POST' })).status).toBe(200)
  },
)

test("Kubo's repository is refused by every kind of command, and stays as it was", async () => {
  const cli = temporaryCli()
  const files = { api: '/ip4/127.0.0.1/tcp/1', config: '{}', datastore_spec: '{}', version: '18\n' }
  mkdirSync(cli.directory)
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cli.directory, name), text)
  for (const command of [
    ['pin', 'ls'],
    ['config', 'Addresses.API', ''],
    ['daemon', '--offline'],
  ]) {
    expect(await cli.run(command)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/is a Kubo repository.*hashloom repo import-kubo/),
    })
  }
  const found = readdirSync(cli.directory).map((name) => [name, readFileSync(join(cli.directory, name), 'utf8')])
  expect(Object.fromEntries(found)).toEqual(files)
})

test('the very first command may read a pipe', async () => {
  const cli = temporaryCli({ within: ['sh', '-c', 'echo hello world | "$@"', 'sh'] })
  expect(await cli.text('block', 'put')).toBe('bafkreifjjcie6lypi6ny7amxnfftagclbuxndqonfipmb64f2km2devei4')
})
