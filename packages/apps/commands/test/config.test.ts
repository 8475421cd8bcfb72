import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileConfig, VERSION } from '@hashloom/commands/internal'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { memoryCommands } from '#testing/commands.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import manifest from '../package.json'
import { defaultConfig } from '../src/config/defaults.ts'
import { knownKey } from '../src/config/keys.ts'

test('the version is that of the package', () => expect(VERSION).toBe(manifest.version))

test('writers of one file lose nothing of each other', async () => {
  const path = join(temporaryDirectory(), 'config')
  await Promise.all(Array.from({ length: 8 }, (_, index) => fileConfig(path).set(`DNS.Resolvers.n${index}`, 'x')))
  expect(Object.keys(fileConfig(path).get('dns.resolvers'))).toHaveLength(8)
  expect(statSync(path).mode & 0o077).toBe(0)
})

test('a file is read whatever its case or byte order mark, and a broken one is named', () => {
  const path = join(temporaryDirectory(), 'config')
  writeFileSync(path, '\ufeff{"api":{"authorizations":{"a":1}}}')
  expect(fileConfig(path).get('API.Authorizations')).toEqual({ a: 1 })
  writeFileSync(path, '{')
  expect(() => fileConfig(path).read()).toThrow(`cannot read the configuration ${path}`)
})

test('a file that is not UTF-8 is refused, and not rewritten with U+FFFD', async () => {
  const path = join(temporaryDirectory(), 'config')
  const bytes = Buffer.from('{"Gateway":{"RootRedirect":"/caf\xe9"}}', 'latin1')
  writeFileSync(path, bytes)
  await expect(fileConfig(path).set('Gateway.NoFetch', true)).rejects.toThrow(`${path}: it is not valid UTF-8`)
  expect(readFileSync(path)).toEqual(bytes)
})

test('every default belongs to a key that is read', () => {
  const keys = Object.entries(defaultConfig()).flatMap(([name, section]) =>
    Object.keys(section).map((key) => `${name}.${key}`),
  )
  expect(keys.filter((key) => knownKey(key) === undefined)).toEqual([])
})

test.each([
  [['Import.CidVersion', '1'], 'takes a number, not a string (maybe use --json?)'],
  [['Import.CidVersion', '7', '--json'], 'unknown CID version 7'],
  [['Import.UnixFSChunker', 'size-0'], 'size'],
  [['Addresses', 'x'], 'Addresses takes a map'],
  [['Addresses.API.x', 'x'], 'Addresses.API is not a map'],
  [['Ipns.RepublishPeriod', 'often'], 'takes a duration'],
  [['Gateway.NoFetch', 'yes', '--bool'], '--bool takes true or false'],
  [['Bootstrap', '[', '--json'], 'failed to unmarshal json'],
  [['Nope.Key', 'x'], 'Nope not found'],
  [['API.__proto__.x', 'x'], 'is not a configuration key'],
  [['Identity.PeerID', 'x'], 'private key'],
])('config %j is refused, and changes nothing', async (words, message) => {
  const { run } = await memoryCommands()
  const before = await run('config show', [])
  await expect(run('config', words)).rejects.toThrow(message)
  expect(await run('config show', [])).toEqual(before)
})

test('init takes a profile, which decides the CIDs, and never overwrites', async () => {
  const cli = temporaryCli()
  await expect(cli.text('init', '-p', 'nope')).rejects.toThrow('nope is not a profile')
  const id = /peer identity: (\S+)/.exec(await cli.text('init', '-p', 'test,unixfs-v1-2025', '-a', 'secp256k1'))[1]
  await expect(cli.text('init')).rejects.toThrow('already')
  expect([id.slice(0, 4), await cli.text('config', 'Identity.PeerID')]).toEqual(['16Ui', id])
  expect(await cli.text('key', 'list')).toBe('self')
  const { stdout } = await cli.run(['add', '-Q'], { input: 'hello world' })
  expect(String(stdout)).toBe('bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e\n')
})

test('config edit runs the editor, and checks what it left', async () => {
  const cli = temporaryCli()
  const edit = (text) => cli.run(['config', 'edit'], { env: { VISUAL: '', EDITOR: `echo '${text}' >` } })
  expect((await edit('{"Bootstrap":1}')).stderr).toContain('Bootstrap takes a list')
  expect((await edit('{}')).status).toBe(0)
  expect(readFileSync(join(cli.directory, 'config'), 'utf8')).toBe('{}\n')
})

test('a profile that changes something leaves a private backup, and that of a server turns UPnP off', async () => {
  const cli = temporaryCli()
  await cli.text('init')
  const before = readFileSync(join(cli.directory, 'config'))
  for (const flags of [['--dry-run'], [], []]) await cli.text('config', 'profile', 'apply', 'server', ...flags)
  const backups = readdirSync(cli.directory).filter((name) => name.startsWith('config-'))
  expect(backups).toEqual([expect.stringMatching(/^config-pre-server-\d+$/)])
  const backup = join(cli.directory, backups[0])
  expect([readFileSync(backup), statSync(backup).mode & 0o077]).toEqual([before, 0])
  expect(await cli.text('config', 'Swarm.DisableNatPortMap')).toBe('true')
})
