import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { createCli } from '#testing/cli.ts'
import { createKubo } from '../peers/kubo.ts'

const kubo = createKubo()
const cli = createCli()
const file = (name) => join(cli.cwd, name)
const PEM = '--format=pem-pkcs8-cleartext'

afterAll(async () => {
  kubo.remove()
  await cli.remove()
})

test("Kubo's identity is imported from its config, with its peer id", async () => {
  const id = kubo.text('config', 'Identity.PeerID')
  const config = join(kubo.directory, 'config')
  expect(await cli.text('key', 'rotate', '-o', 'old', '--from', config)).toBe(`peer identity: ${id}`)
  await cli.text('key', 'rm', 'old')
})

test.each(['ed25519', 'rsa'])("Kubo's %s key gives the same id, files and signature", async (type) => {
  const id = kubo.text('key', 'gen', '-t', type, type)
  kubo.text('key', 'export', type, '-o', file('theirs.key'))
  kubo.text('key', 'export', type, PEM, '-o', file('theirs.pem'))
  expect(await cli.text('key', 'import', type, PEM, 'theirs.pem')).toBe(id)
  await cli.text('key', 'export', type)
  await cli.text('key', 'export', type, PEM)
  expect(readFileSync(file(`${type}.key`))).toEqual(readFileSync(file('theirs.key')))
  expect(readFileSync(file(`${type}.pem`), 'utf8')).toBe(readFileSync(file('theirs.pem'), 'utf8'))
  expect(statSync(file(`${type}.key`)).mode & 0o777).toBe(0o600)
  const sign = ['key', 'sign', '-k', type]
  expect(String((await cli.run(sign, { input: 'data' })).stdout)).toBe(String(kubo.run(sign, { input: 'data' }).stdout))
})

test.each(['ed25519', 'secp256k1', 'ecdsa', 'rsa'])(
  'Kubo loads our %s key, and verifies its signature',
  async (type) => {
    const name = `our-${type}`
    const id = await cli.text('key', 'gen', '-t', type, name)
    await cli.text('key', 'export', name)
    const { Signature } = JSON.parse(String((await cli.run(['key', 'sign', '-k', name], { input: 'data' })).stdout))
    expect(kubo.text('key', 'import', '--allow-any-key-type', name, file(`${name}.key`))).toBe(id)
    const verify = ['key', 'verify', '-k', type === 'rsa' || type === 'ecdsa' ? name : id, '-s', Signature]
    const theirs = String(kubo.run(verify, { input: 'data' }).stdout)
    expect(JSON.parse(theirs).SignatureValid).toBe(true)
    expect(String((await cli.run(verify, { input: 'data' })).stdout)).toBe(theirs)
  },
)

test('the other commands print what Kubo prints', async () => {
  const script = [
    'ls',
    'list -l',
    'ls -l --ipns-base=b58mh',
    'ls -l --ipns-base=base32',
    'rename rsa other',
    'rename other ed25519',
    'rename -f other ed25519',
    'gen self',
    'rm absent',
    'rm -l ed25519 our-rsa',
    'ls',
  ]
  for (const line of script) {
    const args = ['key', ...line.split(' ')]
    const [ours, theirs] = [await cli.run(args), kubo.run(args)]
    expect([line, ours.status, String(ours.stdout)]).toEqual([line, theirs.status, String(theirs.stdout)])
  }
})
