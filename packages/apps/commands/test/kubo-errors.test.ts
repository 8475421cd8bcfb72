// The expected texts are those of Kubo 0.40.1.
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { findCodec } from '@hashloom/dag'
import { LIMITS } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { create } from 'multiformats/hashes/digest'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { createCli } from '#testing/cli.ts'

const ABSENT = CID.createV1(0x55, create(0x12, new Uint8Array(32)))
const cli = createCli()
let file
let folder

beforeAll(async () => {
  writeFileSync(join(cli.cwd, 'a'), 'a')
  writeFileSync(join(cli.cwd, 'large'), new Uint8Array(LIMITS.blockSize + 1))
  writeFileSync(join(cli.cwd, 'large.json'), JSON.stringify('x'.repeat(LIMITS.blockSize)))
  writeFileSync(join(cli.cwd, 'secret.json'), '{"Identity":{"PrivKey":"x"}}')
  ;[file, folder] = (await cli.text('add', '-qw', 'a')).split('\n')
  await cli.text('files', 'cp', `/ipfs/${file}`, '/taken')
  await cli.text('key', 'export', 'self')
})
afterAll(() => cli.remove())

test.each([
  [`cat ${ABSENT}`, `Error: block was not found locally (offline): ipld: could not find ${ABSENT}\n`],
  [`pin add ${ABSENT}`, `ipld: could not find ${ABSENT}\n`],
  [`block rm ${ABSENT}`, `cannot remove ${ABSENT}: ipld: could not find ${ABSENT}\n`],
  ['block rm FOLDER', 'FOLDER: pinned: recursive'],
  ['block rm FILE', 'FILE: pinned via FOLDER'],
  ['pin add -r=false FOLDER', 'Error: pin: FOLDER already pinned recursively\n'],
  ['add a --to-files=/taken', 'to-files: cannot put node in path "/taken": directory already has entry by that name'],
  ['add a --to-files=/taken/', 'Error: to-files: MFS destination "/taken/" is not a directory'],
  ['add a large --to-files=/new', 'MFS destination is a file: only one entry can be copied to "/new"'],
  ['add a --hash=shake-128', 'potentially insecure hash functions not allowed'],
  ['block put a --mhlen=19', 'digest too small'],
  ['block put large', 'produced block is over 2MiB'],
  ['dag put large.json', 'produced block is over 2MiB'],
  ['cat FOLDER', 'Error: this dag node is a directory\n'],
  ['cat FILE FOLDER', 'Error: this dag node is a directory: "FOLDER"'],
  ['config replace secret.json', 'Error: setting private key with API is not supported'],
  [`resolve /ipns/${ABSENT}`, `libp2p-key multicodec: retry with /ipns/${CID.createV1(0x72, ABSENT.multihash)}\n`],
  ['key rotate -o self', "Error: keystore name for back up cannot be named 'self'\n"],
  ['multibase decode a', 'Error: failed to decode multibase: selected encoding not supported\n'],
  ['key rm self', 'Error: cannot remove key with name'],
  ['key import self self.key', 'Error: cannot import key with name'],
  ['key rename other self', 'Error: cannot overwrite key with name'],
  ['config Identity.PrivKey', 'Error: cannot show or change private key through API\n'],
])('%s fails in the words of Kubo', async (line, text) => {
  const filled = (template) => template.replace('FILE', file).replace('FOLDER', folder)
  expect(await cli.run(filled(line).split(' '))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(filled(text)),
  })
})

test('a root that a CAR does not hold whole fails in the words of Kubo', async () => {
  const root = await cli.run(['dag', 'put'], { input: JSON.stringify({ '/': String(ABSENT) }) })
  const cid = CID.parse(String(root.stdout).trim())
  const header = findCodec('dag-cbor').encode({ roots: [cid], version: 1 })
  const { stderr } = await cli.run(['dag', 'import'], { input: Buffer.from([header.length, ...header]) })
  expect(stderr).toContain(`Error: pinning root "${cid}" FAILED: block was not found locally`)
})

test('an ECDSA key is imported only with --allow-any-key-type', async () => {
  const id = await cli.text('key', 'gen', '--type=ecdsa', '--size=384', 'nist')
  await cli.text('key', 'export', 'nist')
  await cli.text('key', 'rm', 'nist')
  const words = ['key', 'import', 'nist', 'nist.key']
  expect((await cli.run(words)).stderr).toContain('key type *crypto.ECDSAPrivateKey is not allowed to be imported')
  expect(await cli.text(...words, '--allow-any-key-type')).toBe(id)
})

test('an ECDSA key does not become the key of the node, which could not go online with it', async () => {
  const before = await cli.text('key', 'ls', '-l')
  expect((await cli.run(['key', 'rotate', '--oldkey=old', '--type=ecdsa'])).stderr).toContain('cannot be an ECDSA key')
  expect(await cli.text('key', 'ls', '-l')).toBe(before)
})

test('sha3 is sha3-512', async () => {
  const put = (hash) => cli.text('block', 'put', `--mhtype=${hash}`, 'a')
  expect(await put('sha3')).toBe(await put('sha3-512'))
})

test.skipIf(process.platform === 'win32')('a pipe in a folder fails in the words of Kubo', async () => {
  mkdirSync(join(cli.cwd, 'pipes'))
  execFileSync('mkfifo', ['-m', '640', join(cli.cwd, 'pipes/p')])
  expect((await cli.run(['add', '-r', 'pipes'])).stderr).toBe('Error: unrecognized file type for pipes/p: prw-r-----\n')
})

test('a direct pin is also indirect while a recursive one leads to it', async () => {
  const put = async (value) => String((await cli.run(['dag', 'put'], { input: JSON.stringify(value) })).stdout).trim()
  const child = await put('child')
  const parent = await put([{ '/': child }])
  await cli.text('pin', 'add', '-r=false', child)
  await expect(cli.text('pin', 'ls', '-t', 'indirect', child)).rejects.toThrow('is not pinned')
  await cli.text('pin', 'add', parent)
  expect(await cli.text('pin', 'ls', '-t', 'indirect', child)).toBe(`${child} indirect through ${parent}`)
  expect(await cli.text('pin', 'ls', child)).toBe(`${child} direct`)
})

test('the mode of a directory says that it is one', async () => {
  await cli.text('files', 'mkdir', '/d')
  await cli.text('files', 'chmod', '0710', '/d')
  expect(await cli.text('files', 'stat', '--format=<mode> <mode-octal>', '/d')).toBe('drwx--x--- 0710')
  expect(JSON.parse(await cli.text('files', 'stat', '--json', '/d')).Mode).toBe('20000000710')
})
