import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { debianProgram } from '../peers/debian.ts'
import { createCli } from '../testing/cli.ts'
import { driveRoot } from './drive-root.ts'

const cli = createCli()
const run = (program, ...args) => promisify(execFile)(debianProgram(program, program), args, { cwd: cli.cwd })
const basic = (user) => `Basic ${btoa(`${user}:secret`)}`
let url: string

beforeAll(async () => {
  for (const program of ['litmus', 'rclone']) debianProgram(program, program)
  const users = {
    ann: { AuthSecret: 'basic:ann:secret', AllowedPaths: ['/webdav'] },
    ben: { AuthSecret: 'basic:ben:secret', AllowedPaths: ['/webdav/drives/open'] },
    cat: { AuthSecret: 'basic:cat:secret', AllowedPaths: ['/api/v0'] },
  }
  await cli.text('drive', 'create', 'open')
  await cli.text('drive', 'create', 'private', '--access=members')
  await cli.text('config', '--json', 'API.Authorizations', JSON.stringify(users))
  url = `${(await cli.daemon()).api}/webdav`
}, 600_000)
afterAll(() => cli.remove())

test.each(['mfs', 'drives/private'])('litmus passes on /%s, with no warning', async (path) => {
  const { stdout } = await run('litmus', '-k', `${url}/${path}/`, 'ann', 'secret').catch((error) => error)
  const summaries = [...stdout.matchAll(/summary for `(\w+)': of (\d+) tests run: \2 passed/g)]
  expect(stdout).not.toMatch(/FAIL|WARNING|SKIPPED/)
  expect(summaries.map(([, suite]) => suite)).toEqual(['basic', 'copymove', 'props', 'locks', 'http'])
})

test('rclone syncs a folder to a drive and back, with its times, and the root is that of add', async () => {
  const folder = join(cli.cwd, 'folder')
  mkdirSync(join(folder, 'a b/é #?%&'), { recursive: true })
  writeFileSync(join(folder, 'a b/é #?%&/small+.txt'), 'small')
  writeFileSync(join(folder, 'empty'), '')
  writeFileSync(join(folder, 'large'), Buffer.alloc(3_000_000, 'seventeen letters'))
  utimesSync(join(folder, 'large'), 1e9, 1e9)
  const remote = `:webdav,url='${url}/drives/open',vendor=owncloud:`
  const rclone = (...args) => run('rclone', '--config=', `--header=Authorization: ${basic('ben')}`, ...args)
  await rclone('sync', 'folder', remote)
  await rclone('moveto', `${remote}empty`, `${remote}moved/empty`)
  await rclone('sync', 'folder', remote)
  await rclone('sync', remote, 'back')
  expect(statSync(join(cli.cwd, 'back/large')).mtimeMs).toBe(1e12)
  const root = await cli.text('add', '-rQn', 'folder')
  expect(await cli.text('add', '-rQn', 'back')).toBe(root)
  expect(await driveRoot(cli, 'open')).toBe(root)
})

test("RPC's checks of host, origin and secret apply, to a destination too", async () => {
  async function status(method, path, headers) {
    const [answer] = await once(request(url, { method, path: `/webdav${path}`, headers }).end(), 'response')
    return answer.resume().statusCode
  }
  const [ann, ben] = [{ Authorization: basic('ann') }, { Authorization: basic('ben') }]
  expect(await status('PUT', '/mfs/a', ann)).toBe(201)
  expect(await status('GET', '/mfs/a', {})).toBe(401)
  expect(await status('GET', '/mfs/a', { Authorization: basic('cat') })).toBe(403)
  expect(await status('GET', '/mfs/a', { ...ann, Host: 'example.com' })).toBe(403)
  expect(await status('GET', '/mfs/a', { ...ann, Origin: 'https://example.com' })).toBe(403)
  expect(await status('GET', '/mfs/a', { ...ann, 'User-Agent': 'Mozilla/5.0' })).toBe(403)
  expect(await status('GET', '/mfs/a', ben)).toBe(403)
  expect(await status('GET', '/drives/open/%2e%2e/%2e%2e/mfs/a', ben)).toBe(400)
  expect(await status('PUT', '/drives/open/b', ben)).toBe(201)
  expect(await status('COPY', '/drives/open/b', { ...ben, Destination: `${url}/mfs/b` })).toBe(403)
})
