// Folders that daemons mirror, as people set them up: by `drive share` and `drive join`.
import { execFileSync } from 'node:child_process'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { type Cli, temporaryCli } from '../testing/cli.ts'
import { freePorts } from '../testing/ports.ts'

const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 90_000, interval: 100 })
const at = (cli: Cli, path = '') => join(cli.cwd, 'work', path)
const read = (cli: Cli, path: string) => fs.readFileSync(at(cli, path), 'utf8')

function write(cli: Cli, path: string, text: string, mode?: number) {
  fs.mkdirSync(dirname(at(cli, path)), { recursive: true })
  fs.writeFileSync(at(cli, path), text, { mode })
}

/** Its daemon stays on loopback, and ends with the test. */
async function machine(name: string) {
  const cli = temporaryCli()
  const Swarm = [`/ip4/127.0.0.1/tcp/${await freePorts(1)}`]
  const any = '/ip4/127.0.0.1/tcp/0'
  await cli.text('config', '--json', 'Addresses', JSON.stringify({ API: any, Gateway: any, Swarm }))
  await cli.text('config', 'Drive.DeviceName', name)
  onTestFinished(async () => void (await cli.run(['shutdown'])))
  return cli
}

const git = (cli: Cli, ...args: string[]) =>
  execFileSync('git', ['--no-optional-locks', '-c', 'user.name=Test', '-c', 'user.email=test@example.org', ...args], {
    cwd: at(cli),
    encoding: 'utf8',
    stdio: 'pipe',
  })

/** Each path but the build's, with its mode and a file's time. */
function survey(cli: Cli) {
  const paths = fs
    .readdirSync(at(cli), { recursive: true, encoding: 'utf8' })
    .filter((path) => !path.startsWith('build'))
  return paths.sort().map((path) => {
    const stats = fs.lstatSync(at(cli, path), { bigint: true })
    return `${path} ${stats.mode.toString(8)} ${stats.isFile() ? `${stats.size} ${stats.mtimeNs / 1000n}` : ''}`
  })
}

test('a Git checkout goes between three machines, one of them often offline', async () => {
  const [desk, laptop, server] = await Promise.all([machine('desk'), machine('laptop'), machine('server')])
  write(desk, '.gitignore', 'build/\n')
  write(desk, 'src/main.c', 'one\n')
  write(desk, 'run.sh', '#!/bin/sh\n', 0o755)
  write(desk, 'build/main.o', 'output')
  git(desk, 'init', '--template=')
  git(desk, 'add', '.')
  git(desk, 'commit', '-m', 'First')

  const shared = await desk.run(['drive', 'share', 'work', '--gitignore', '--uses=2'])
  expect(shared.stderr).toMatch(/Started the daemon.*\.git is synced too.*Waiting for the other machine/s)
  for (const cli of [laptop, server]) {
    const joined = await cli.run(['drive', 'join', '-', 'work', '--gitignore'], { input: shared.stdout })
    expect(joined.stderr).toMatch(/Waiting for the machine.*Joined/s)
  }
  async function settled(...others: Cli[]) {
    await until(() => expect(others.map(survey)).toEqual(others.map(() => survey(desk))))
    for (const cli of [desk, ...others]) expect(git(cli, 'status', '--porcelain')).toBe('')
  }
  await settled(laptop, server)
  expect(fs.existsSync(at(laptop, 'build'))).toBe(false)

  await laptop.text('shutdown')
  write(server, 'src/main.c', 'two\n')
  write(server, 'build/main.o', 'other output')
  git(server, 'commit', '-am', 'Second')
  git(server, 'gc', '--quiet')
  await settled(server)
  expect(await laptop.text('drive', 'mirrors')).toMatch('stopped: no daemon is running')
  let daemon = await laptop.daemon()
  await settled(laptop, server)

  await daemon.stop()
  git(laptop, 'mv', 'src', 'lib')
  fs.chmodSync(at(laptop, 'run.sh'), 0o644)
  git(laptop, 'commit', '-am', 'Third')
  daemon = await laptop.daemon()
  await settled(laptop, server)
  expect(git(desk, 'log', '--format=%s')).toBe('Third\nSecond\nFirst\n')
  expect(git(server, 'fsck')).toBe('')
  expect([read(desk, 'build/main.o'), read(server, 'build/main.o')]).toEqual(['output', 'other output'])
  await until(async () =>
    expect(await desk.text('drive', 'status', 'work')).toMatch(/^mirror .*\nstate +up to date\npeers +12D/),
  )
  expect(await desk.text('drive', 'history', 'work', '/src/main.c')).toMatch(
    /^removed by \w+ {2}\d{4}-[\d :-]+ {2}on laptop\n\w+ by \w+ {2}[\d :-]+ {2}4 B {2}on server\n.* on desk$/,
  )
}, 600_000)

test('a mirror is paused, made one-way and removed; a file is restored, and a secret erased everywhere', async () => {
  const [desk, laptop] = await Promise.all([machine('desk'), machine('laptop')])
  for (const cli of [desk, laptop]) write(cli, 'plan.txt', 'first')
  const invitation = await desk.text('drive', 'share', 'work')
  await laptop.text('drive', 'join', invitation, 'work')
  write(desk, 'token', 'pushed by mistake')
  await until(() => expect(fs.readdirSync(at(laptop))).toEqual(['plan.txt', 'token']))

  await laptop.text('drive', 'mirrors', 'pause', 'work')
  write(desk, 'plan.txt', 'second')
  await until(async () =>
    expect(await laptop.text('drive', 'status', 'work')).toMatch(/paused\npull changed +plan.txt/),
  )
  expect(read(laptop, 'plan.txt')).toBe('first')
  await laptop.text('drive', 'mirrors', 'resume', 'work')
  await until(() => expect(read(laptop, 'plan.txt')).toBe('second'))

  expect(await laptop.text('drive', 'restore', 'work/plan.txt', '--back=1')).toBe('changed  /plan.txt')
  expect(read(laptop, 'plan.txt')).toBe('first')
  await until(() => expect(read(desk, 'plan.txt')).toBe('first'))
  expect(await desk.text('drive', 'prune', 'work', '--keep=0')).toMatch(/^pruned [1-9]/)
  await desk.text('repo', 'verify')

  await desk.text('db', 'erase', 'work', '/token')
  await until(() => expect([desk, laptop].map((cli) => fs.readdirSync(at(cli)))).toEqual([['plan.txt'], ['plan.txt']]))

  await laptop.text('drive', 'mirror', 'work', '--detach', '--mode=receive-only')
  write(laptop, 'local.txt', 'stays here')
  await until(async () => expect(await laptop.text('drive', 'mirrors')).toMatch(/receive-only.*up to date/s))
  write(desk, 'news.txt', 'comes over')
  await until(() => expect(read(laptop, 'news.txt')).toBe('comes over'))
  await laptop.text('drive', 'mirrors', 'rm', 'work')
  expect(await laptop.text('drive', 'mirrors')).toBe('')
  expect(await laptop.text('drive', 'status', 'work')).toBe('push added    local.txt')
}, 600_000)
