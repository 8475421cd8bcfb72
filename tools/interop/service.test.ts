import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { seededBytes } from '#testing/random.ts'
import { createKubo } from '../peers/kubo.ts'

const PATIENT = { timeout: 60_000, interval: 200 }
const status = async (url, init) => (await fetch(url, init)).status

function configured(settings) {
  const cli = temporaryCli()
  mkdirSync(cli.directory)
  writeFileSync(join(cli.directory, 'config'), JSON.stringify(settings))
  return cli
}

test('a daemon is watched, bounded, obeys a new denylist, and is backed up while it runs', async () => {
  const API = { Authorizations: { all: { AuthSecret: 'secret', AllowedPaths: ['/api', '/debug'] } } }
  const cli = configured({ API, Datastore: { StorageMax: '1MB', EnforceStorageMax: true } })
  const daemon = await cli.daemon('--log-format=json')
  const headers = { authorization: 'Bearer secret' }
  async function rpc(route, content) {
    const body = content && new FormData()
    body?.append('file', new Blob([content]))
    return (await fetch(`${daemon.api}/api/v0/${route}`, { method: 'POST', headers, body })).text()
  }
  const { Hash } = JSON.parse(await rpc('add', 'kept'))
  for (let n = 0; n < 8; n++) await rpc('add?pin=false', seededBytes(200_000, n))
  expect(await rpc('add', seededBytes(21_000_000))).toMatch(/full of data that is kept/)
  expect(JSON.parse(await rpc('repo/stat')).RepoSize).toBeLessThanOrEqual(1_000_000)
  expect(await status(`${daemon.gateway}/ipfs/${Hash}`)).toBe(200)

  mkdirSync(join(cli.directory, 'denylists'))
  writeFileSync(join(cli.directory, 'denylists', 'own.deny'), `/ipfs/${Hash}\n`)
  await expect.poll(() => status(`${daemon.gateway}/ipfs/${Hash}`), PATIENT).toBe(410)

  const at = (path, init) => status(daemon.api + path, init)
  expect([await at('/health'), await at('/ready'), await at('/debug/metrics/prometheus')]).toEqual([200, 200, 403])
  const metrics = await (await fetch(`${daemon.api}/debug/metrics/prometheus`, { headers })).text()
  for (const line of [
    /^hashloom_http_request_seconds_count{server="rpc",route="add",code="200"} (9|10)$/m,
    /^hashloom_http_request_seconds_count{server="gateway",route="GET",code="410"} 1$/m,
    /^hashloom_storage_max_bytes 1000000$/m,
    /^hashloom_storage_bytes [1-9]\d+$/m,
    /^hashloom_gc_freed_bytes_total [1-9]\d{5,}$/m,
    /^hashloom_transfer_bytes_total{direction="in"} 0$/m,
    /^hashloom_sync_lag_seconds 0$/m,
    /^nodejs_eventloop_lag_max_seconds \d/m,
  ]) {
    expect(metrics).toMatch(line)
  }
  const records = daemon
    .output()
    .match(/^{.*/gm)
    .map((line) => JSON.parse(line))
  expect(records).toContainEqual(expect.objectContaining({ logger: 'gateway', url: `/ipfs/${Hash}`, status: 200 }))
  expect(records.filter(({ logger, freed }) => logger === 'gc' && freed > 100_000)).not.toEqual([])

  expect(await cli.text('repo', 'backup', 'copy')).toMatch(/^copied [1-9]/)
  expect(await cli.text('repo', 'backup', 'copy')).toMatch(/^copied 0 blocks/)
  await expect(cli.text('repo', 'backup', '.')).rejects.toThrow(/neither an empty folder nor a backup/)
  await expect(cli.text('repo', 'backup', join(cli.directory, 'in'))).rejects.toThrow(/inside the other/)
  cpSync(join(cli.cwd, 'copy'), join(cli.cwd, 'restored'), { recursive: true })
  expect(await cli.text('--repo-dir=restored', 'pin', 'ls')).toBe(`${Hash} recursive`)
  await expect(cli.text('--repo-dir=restored', 'cat', Hash)).rejects.toThrow(/is blocked/)
})

test("Kubo's pin remote works against the pinning service, within a quota", async () => {
  const cli = configured({ Datastore: { StorageMax: '10GB' } })
  await cli.text('pinning', 'set', 'team', '--quota=1MB')
  const token = await cli.text('pinning', 'token', 'team')
  const daemon = await cli.daemon('--pinning=127.0.0.1:0')
  expect(daemon.output()).toMatch(/EnforceStorageMax is off/)
  const endpoint = `http://127.0.0.1:${/Pinning server listening on \S+\/(\d+)/.exec(daemon.output())[1]}`
  const kubo = createKubo()
  const running = await kubo.daemon()
  onTestFinished(() => running.stop().finally(kubo.remove))
  const add = (bytes) => String(kubo.run(['add', '-Q'], { input: bytes }).stdout).trim()
  const remote = (...args) => kubo.runAsync(['pin', 'remote', ...args, '--service=ours'])
  const bytes = seededBytes(600_000)
  const [cid, large] = [add(bytes), add(seededBytes(600_000, 'other'))]
  kubo.text('pin', 'remote', 'service', 'add', 'ours', endpoint, token)

  expect(String((await remote('add', '--name=first', cid)).stdout)).toMatch(/Status:\s+pinned/)
  expect((await remote('add', large)).stderr).toMatch(/failed to pin/)
  expect(kubo.text('pin', 'remote', 'service', 'ls', '--stat')).toMatch(/0\/0\/1\/1$/)
  expect(String((await remote('ls', '--name=first')).stdout)).toBe(`${cid}\tpinned\tfirst\n`)
  await cli.text('repo', 'gc')
  expect((await cli.run(['cat', '--offline', cid])).stdout.equals(bytes)).toBe(true)
  expect(await cli.text('pinning', 'ls')).toMatch(/^team +600 kB of 1.0 MB +2 pins +\w{12}$/)
  expect((await remote('rm', `--cid=${cid}`)).status).toBe(0)
  expect(await cli.text('repo', 'gc')).toMatch(/^(removed \w+\n?){4}$/)
})
