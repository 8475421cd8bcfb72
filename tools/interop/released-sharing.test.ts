// The released command line and today's on one repository at the same time, as in a rolling deploy.
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { canMakeContainers, IN_CONTAINER } from '#testing/containers.ts'
import { seededBytes } from '#testing/random.ts'
import { releasedCli } from '../peers/released.ts'

const program = releasedCli()
/** Under a shell, so not as process 1. */
const SECOND_CONTAINER = [...IN_CONTAINER, 'sh', '-c', '"$@"; exit', 'sh']

describe.skipIf(!canMakeContainers)('from another container', () => {
  test.each([
    ["a released collector spares today's add", {}, { program, within: SECOND_CONTAINER }],
    ["today's collector spares a released add, though both are process 1", { program }, { within: IN_CONTAINER }],
  ])('%s', async (_, adds, collects) => {
    const adder = temporaryCli({ ...adds, within: IN_CONTAINER })
    const collector = temporaryCli({ ...collects, directory: adder.directory })
    const content = Buffer.from(seededBytes(26 << 20, 'content'))
    await adder.text('pin', 'ls')
    const add = adder.spawn(['add', '-Q'])
    add.stdin.write(content.subarray(0, 24 << 20))
    await expect
      .poll(async () => (await adder.run(['refs', 'local'], { within: [] })).stdout.length, { timeout: 60_000 })
      .toBeGreaterThan(0)
    expect(await collector.text('repo', 'gc')).toBe('')
    await collector.run(['add'], { input: seededBytes(1 << 20, 'beside') })
    add.stdin.end(content.subarray(24 << 20))
    const cid = String(Buffer.concat(await add.stdout.toArray())).trim()
    expect(content.equals((await collector.run(['cat', cid])).stdout)).toBe(true)
  })

  test('what a killed released process 1 held is collected by a process 1 of today', async () => {
    const released = temporaryCli({ program, within: IN_CONTAINER })
    const today = temporaryCli({ directory: released.directory, within: IN_CONTAINER })
    await released.text('pin', 'ls')
    const add = released.spawn(['add', '-Q'])
    add.stdin.write(seededBytes(24 << 20, 'content'))
    await expect.poll(() => today.text('refs', 'local'), { timeout: 60_000 }).not.toBe('')
    add.kill('SIGKILL')
    await once(add, 'close')
    await today.text('repo', 'gc')
    expect(await today.text('refs', 'local')).toBe('')
  })
})

test.each([
  ["today's command line and a released daemon", { program }, {}],
  ["the released command line and today's daemon", {}, { program }],
])('%s find each other', async (_, serves, asks) => {
  const server = temporaryCli(serves)
  const client = temporaryCli({ ...asks, directory: server.directory })
  const daemon = await server.daemon()
  await expect(client.daemon()).rejects.toThrow('a daemon is already running')
  await client.text('shutdown')
  expect(await daemon.exited).toBe(0)
})

test('compacting is refused beside a released daemon', async () => {
  const released = temporaryCli({ program })
  await released.daemon()
  const { stderr } = await temporaryCli({ directory: released.directory }).run(['repo', 'compact', '--offline'])
  expect(stderr).toContain('compacting needs it alone')
})
