import { statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { canMakeContainers, fillDisk, smallDisk } from '#testing/containers.ts'
import { seededBytes } from '#testing/random.ts'

const FULL = { status: 1, stderr: expect.stringMatching(/^Error: no space is left on the disk that holds .*\n$/) }
const content = (label, mebibytes) => ({ input: seededBytes(mebibytes << 20, label) })

function writeRows(cli, count, size) {
  const rows = Array.from({ length: count }, (_, id) =>
    JSON.stringify({ _id: `row ${id}`, text: String(id).padEnd(size, '.') }),
  )
  writeFileSync(join(cli.cwd, 'rows.ndjson'), rows.join('\n'))
}

test.skipIf(!canMakeContainers)(
  'on a full disk, pins, files and databases can each be removed, and their space is had',
  async () => {
    const disk = await smallDisk(40)
    const cli = temporaryCli({ directory: join(disk, 'repository') })
    const add = async (label) => String((await cli.run(['add', '-Q'], content(label, 4))).stdout).trim()
    const [kept, pinned] = [await add('kept'), await add('pinned')]
    await cli.run(['files', 'write', '--create', '/file'], content('file', 4))
    writeRows(cli, 1000, 4000)
    await cli.text('db', 'create', 'rows', '--type=documents')
    await cli.text('db', 'load', 'rows', 'rows.ndjson')

    for (const removal of [
      ['pin', 'rm', pinned],
      ['files', 'rm', '/file'],
      ['db', 'drop', 'rows'],
    ]) {
      fillDisk(disk)
      expect(await cli.run(['add', '-Q'], content(removal[0], 2))).toMatchObject(FULL)
      await cli.text(...removal)
      await cli.text('repo', 'gc')
      expect(await cli.run(['add', '-Q'], content(removal[0], 2))).toMatchObject({ status: 0 })
    }
    fillDisk(disk)
    expect(await cli.run(['config', 'Datastore.GCPeriod', '2h'])).toMatchObject(FULL)
    expect(Buffer.compare((await cli.run(['cat', kept])).stdout, content('kept', 4).input)).toBe(0)
  },
)

test('a collection says when compacting would help, and the daemon compacts', async () => {
  const cli = temporaryCli()
  const size = () => statSync(join(cli.directory, 'data.mdb')).size
  await cli.text('db', 'create', 'rows', '--type=documents')
  expect((await cli.run(['repo', 'gc'])).stderr).toBe('')
  const rows = Array.from({ length: 4000 }, (_, id) => JSON.stringify({ _id: String(id).padEnd(4000, '.') }))
  writeFileSync(join(cli.cwd, 'rows.ndjson'), rows.join('\n'))
  await cli.text('db', 'load', 'rows', 'rows.ndjson')
  await cli.text('db', 'drop', 'rows')
  expect((await cli.run(['repo', 'gc', '-q'])).stderr).toMatch(/^'hashloom repo compact' would free another \d+ MB\n$/)
  const before = size()
  const daemon = await cli.daemon()
  expect(await cli.text('repo', 'compact')).toMatch(/^freed \d+ MB$/)
  expect(size()).toBeLessThan(before / 20)
  const cid = String((await cli.run(['add', '-Q'], { input: 'afterwards' })).stdout).trim()
  expect(await (await fetch(`${daemon.gateway}/ipfs/${cid}`)).text()).toBe('afterwards')
})
