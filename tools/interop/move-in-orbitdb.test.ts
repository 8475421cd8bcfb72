import { execFile } from 'node:child_process'
import { appendFileSync, cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { passwordCipher } from '@hashloom/identity'
import { openOrbitDb } from '@hashloom/migrate'
import { createNode } from '@hashloom/node'
import { base32upper } from 'multiformats/bases/base32'
import { CID } from 'multiformats/cid'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { folderState } from '#testing/folder-state.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { npmPeer, peerNode } from '../peers/install.ts'

const KINDS = ['fs', 'level'] as const
const ENCRYPTION = {
  values: { data: passwordCipher('for values') },
  entries: { replication: passwordCipher('for entries') },
}
const home = mkdtempSync(join(tmpdir(), 'hashloom-orbitdb-'))
const made = {}
const foldersIn = (root: string) => ({ directory: join(root, 'orbitdb'), blocks: join(root, 'blocks') })

beforeAll(async () => {
  const script = join(npmPeer('orbitdb'), 'application.mjs')
  await Promise.all(
    KINDS.map(async (kind) => {
      made[kind] = JSON.parse((await promisify(execFile)(peerNode(), [script, join(home, kind), kind])).stdout)
    }),
  )
})
afterAll(() => rmSync(home, { recursive: true, force: true }))

test.each(KINDS)('every database moves in from a block store on %s, and reads as in OrbitDB', async (kind) => {
  const { id, hash, link, databases } = made[kind]
  const cli = temporaryCli()
  const before = folderState(join(home, kind))
  const args = ['db', 'import-orbitdb', ...Object.values(foldersIn(join(home, kind)))]
  const first = await cli.run(args)
  expect(String(first.stdout).match(/^NOT TAKEN.*/gm)).toEqual([
    expect.stringMatching(`${databases.entries.address}: its entries are encrypted.*--entry-password`),
  ])
  expect(first.status).toBe(1)
  expect(await cli.text(...args, '--entry-password=for entries')).toMatch(/^Copied: +0$/m)
  expect(folderState(join(home, kind))).toEqual(before)

  const node = await createNode({ directory: cli.directory })
  onTestFinished(() => node.close())
  await node.gc()
  expect(node.identity).toMatchObject({ id, hash })
  expect(await node.blocks.has(CID.parse(link))).toBe(true)
  expect((await node.databases.list()).map(({ name }) => name)).toEqual(Object.keys(databases).sort())
  for (const [name, { address, heads, all }] of Object.entries<{ address; heads; all }>(databases)) {
    const db = await node.open<{ all(): Promise<{ hash: string; value: unknown }[]> }>(address, {
      encryption: ENCRYPTION[name],
    })
    const values = (rows) => Object.fromEntries(rows.map(({ hash, value }) => [hash, JSON.stringify(value)]))
    expect({ name, heads: await db.heads(), all: values(await db.all()) }).toEqual({ name, heads, all: values(all) })
  }
  await (await node.keyvalue(databases.notes.address)).put('written', 'here')
  expect(await node.verify()).toMatchObject({ damage: [], indexes: [] })
})

test('a damaged entry costs only its database, which a second run completes; a node in use keeps its identity', async () => {
  const { id, databases } = made[KINDS[0]]
  const copy = temporaryDirectory()
  cpSync(join(home, 'fs'), copy, { recursive: true })
  const old = databases.notes.all[0].hash
  const name = base32upper.encode(CID.parse(old).multihash.bytes)
  appendFileSync(join(copy, 'blocks', name.slice(-2), `${name}.data`), '!')

  const node = await createNode()
  onTestFinished(() => node.close())
  const own = node.identity.id
  await node.keyvalue('mine')
  const left: string[] = []
  const damaged = await (await openOrbitDb(foldersIn(copy))).moveInto(node, {
    encryption: { replication: passwordCipher('wrong') },
    onNotice: (notice) => notice.left && left.push(`${notice.subject}: ${notice.message}`),
  })
  expect(left).toHaveLength(3)
  expect(left).toContainEqual(expect.stringMatching(`${databases.notes.address}: .*lacks ${old}`))
  expect(left).toContainEqual(expect.stringMatching(`${databases.entries.address}: .*not encrypted with this`))
  expect(damaged.databases).toHaveLength(Object.keys(databases).length - 2)
  expect(node.identity.id).toBe(own)
  expect((await node.identity.former()).map((each) => each.id)).toEqual([id])

  const sound = await openOrbitDb(foldersIn(join(home, 'fs')))
  await expect(sound.moveInto(node, { identity: 'nobody' })).rejects.toThrow('it has "ada"')
  const report = await sound.moveInto(node, { identity: 'ada', encryption: ENCRYPTION.entries })
  expect(report).toMatchObject({ left: 0, blocks: { copied: 1 } })
  expect(report.databases.find(({ name }) => name === 'notes')?.entries).toBe(13)
  expect((await sound.moveInto(node)).left).toBe(0)
  expect(node.identity.id).toBe(id)
  expect((await node.identity.former()).map((each) => each.id)).toEqual([own])
})

test('a log that is larger than staging may hold moves in', async () => {
  const root = join(temporaryDirectory(), 'large')
  await promisify(execFile)(peerNode(), [join(npmPeer('orbitdb'), 'large-log.mjs'), root, '48', String(512 * 1024)])
  const node = await createNode({ stagingQuota: 12 * 1024 * 1024 })
  onTestFinished(() => node.close())
  expect(await (await openOrbitDb(foldersIn(root))).moveInto(node)).toMatchObject({
    left: 0,
    databases: [{ entries: 48 }],
  })
})

test('wrong folders are refused before a repository is made', async () => {
  const cli = temporaryCli()
  const { directory, blocks } = foldersIn(join(home, 'level'))
  const errorOf = async (...folders: string[]) => (await cli.run(['db', 'import-orbitdb', ...folders])).stderr
  expect(await errorOf(blocks, directory)).toContain('is not an OrbitDB folder')
  expect(await errorOf(directory, join(home, 'level', 'data'))).toContain('holds no blocks')
  expect(existsSync(cli.directory)).toBe(false)
})
