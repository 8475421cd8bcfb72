import { once } from 'node:events'
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'

const HELLO = 'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o'
const ANY_PORTS = ['--api=:0', '--gateway=:0', '--offline']

test('commands share the repository with a daemon, and go to it for the network', async () => {
  const cli = temporaryCli()
  const daemon = await cli.daemon()
  await cli.text('log', 'level', 'rpc', 'debug')
  await cli.run(['add'], { input: 'hello world\n' })
  expect(await cli.text('cat', HELLO)).toBe('hello world')
  expect(await cli.text('cat', '--offline', HELLO)).toBe('hello world')
  expect(await (await fetch(`${daemon.gateway}/ipfs/${HELLO}`)).text()).toBe('hello world\n')
  expect(await cli.text('id', '-f', '<addrs>')).toBe(daemon.address)
  expect((await cli.run(['daemon', ...ANY_PORTS])).stderr).toContain(`already running on ${cli.directory}`)

  const other = temporaryCli()
  writeFileSync(join(other.cwd, 'é +%'), 'hello world\n')
  expect(await other.text('--api', daemon.api, 'add', 'é +%')).toBe(`added ${HELLO} é +%`)
  const many = await other.run(['--api', daemon.api, 'cid', 'format'], { input: `${HELLO}\n`.repeat(30_000) })
  expect(many.stdout).toHaveLength(47 * 30_000)
  expect(existsSync(other.directory)).toBe(false)

  await cli.text('shutdown')
  expect(existsSync(join(cli.directory, 'daemon.lock'))).toBe(false)
  expect(await daemon.exited).toBe(0)
  const routes = daemon.output().match(/(?<=POST \/api\/v0\/)\S+/g)
  expect(routes).toEqual(['cat', 'id', 'add', 'cid/format', 'shutdown'])
})

test('SIGTERM fails what is under way, and stops the daemon cleanly', async () => {
  const cli = temporaryCli()
  const daemon = await cli.daemon('--offline')
  const tail = cli.spawn(['log', 'tail', '--log-level=debug'])
  let heard = ''
  tail.stdout.on('data', (chunk) => (heard += chunk))
  while (!heard.includes('/api/v0/version')) await fetch(`${daemon.api}/api/v0/version`, { method: 'POST' })
  const [stderr, [status], stopped] = await Promise.all([tail.stderr.toArray(), once(tail, 'exit'), daemon.stop()])
  expect([stopped, status, String(stderr)]).toEqual([0, 1, 'Error: the server is shutting down\n'])
  expect(['api', 'gateway', 'daemon.lock'].filter((name) => existsSync(join(cli.directory, name)))).toEqual([])
})

test('a daemon that was killed is in the way of nothing', async () => {
  const cli = temporaryCli()
  const socket = `--api=/unix${join(cli.cwd, 'api.sock')}`
  const first = await cli.daemon('--offline', socket)
  await cli.run(['add', socket], { input: 'hello world\n' })
  process.kill(first.pid, 'SIGKILL')
  await first.stop()
  expect(await cli.text('cat', HELLO)).toBe('hello world')
  await cli.daemon('--offline', socket)
  expect(await cli.text('cat', socket, HELLO)).toBe('hello world')
})

test('RPC beyond loopback needs authorisations or a flag', async () => {
  const { status, stderr } = await temporaryCli().run(['daemon', '--offline', '--api=0.0.0.0:0'])
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining('set API.Authorizations, or pass --allow-unauthorized-api'),
  ])
})

test("the repository's secret goes to its own daemon only", async () => {
  const cli = temporaryCli()
  await cli.text('config', '--json', 'API.Authorizations', '{"me":{"AuthSecret":"basic:a:b","AllowedPaths":["/api"]}}')
  const { api } = await cli.daemon('--offline')
  expect(await cli.text('log', 'level', 'rpc', 'warn')).toContain('Changed')
  await expect(cli.text('--api', api, 'version')).rejects.toThrow('Access Denied')
  expect(await cli.text('--api', api, '--api-auth', 'basic:a:b', 'log', 'level', 'rpc')).toBe('warn')

  const second = temporaryCli()
  const { stderr } = await second.run(['daemon', '--offline', `--api=${api}`])
  expect(stderr).toMatch(/^Error: cannot listen on \S+: the address is in use; --api names another\n$/)
  expect(existsSync(join(second.directory, 'daemon.lock'))).toBe(false)
})

test('--enable-gc collects what is not pinned', async () => {
  const cli = temporaryCli()
  await cli.text('config', 'Datastore.GCPeriod', '20ms')
  await cli.run(['add', '--pin=false'], { input: 'hello world\n' })
  await cli.daemon('--offline', '--enable-gc')
  await expect.poll(async () => (await cli.run(['cat', HELLO])).status, { timeout: 60_000 }).toBe(1)
})

test('--init-config and --init-profile shape a new repository, and leave alone one that is there', async () => {
  const cli = temporaryCli()
  const file = join(cli.cwd, 'first.json')
  writeFileSync(file, '{"Gateway":{"RootRedirect":"/first"}}')
  await expect(cli.text('daemon', ...ANY_PORTS, '--init-profile=nope')).rejects.toThrow('nope is not a profile')
  await (await cli.daemon('--offline', `--init-config=${file}`, '--init-profile=test,unixfs-v1-2025')).stop()
  await cli.daemon('--offline', `--init-config=${file}.gone`, '--init-profile=unixfs-v0-2015')
  expect(await cli.text('config', 'Gateway.RootRedirect')).toBe('/first')
  expect(await cli.text('config', 'Import.CidVersion')).toBe('1')
})

test('--enable-pubsub-experiment=false refuses the pubsub commands, and a stopped daemon is asked after', async () => {
  const cli = temporaryCli()
  const daemon = await cli.daemon('--enable-pubsub-experiment=false')
  await expect(cli.text('pubsub', 'ls')).rejects.toThrow('experimental pubsub feature not enabled')
  await daemon.stop()
  await expect(cli.text('--api', daemon.api, 'id')).rejects.toThrow('cannot connect to the api. Is the daemon running?')
})
