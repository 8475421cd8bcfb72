import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { libp2pNetwork } from '@hashloom/libp2p'
import { createNode } from '@hashloom/node'
import fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { canMakeContainers, fillDisk, IN_CONTAINER, smallDisk } from '#testing/containers.ts'
import { effort } from '#testing/effort.ts'
import { seed } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { collect, collectBytes, collectText } from '#testing/streams.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { contentOf } from './crash-content.ts'
import { runAndKill } from './kill.ts'

const ROUNDS = effort(1, 25)
const LIVES = effort(4, 10)
const KINDS = ['add', 'files', 'db', 'drive', 'rebuild', 'gc']

async function expectBytes(source, label) {
  expect(Buffer.compare(await collectBytes(source), contentOf(label))).toBe(0)
}

async function expectWhole(directory, said, address) {
  const node = await createNode({ directory })
  onTestFinished(() => node.close())
  const of = (kind) => said.filter((line) => line.kind === kind)
  await node.gc()
  expect(await node.verify()).toMatchObject({ damage: [], indexes: [] })

  for (const { name, step, detail } of of('add')) await expectBytes(node.cat(detail), `${name} ${step}`)

  const steps = new Map()
  for (const { name } of await collect(node.files.ls('/'))) {
    steps.set(name, Number(await collectText(node.files.read(`/${name}/step`))))
    for (const half of ['a', 'b']) await expectBytes(node.files.read(`/${name}/${half}`), steps.get(name))
  }
  for (const { name, step } of of('files')) expect(steps.get(name)).toBeGreaterThanOrEqual(step)

  const db = await node.keyvalue('local')
  const keys = new Set((await db.all()).map(({ key }) => key))
  for (const { name, step } of of('db')) expect(await db.get(`${name}/${step}/a`)).toBe(step)
  expect([...keys].filter((key) => !keys.has(key.replace(/.$/, (half) => (half === 'a' ? 'b' : 'a'))))).toEqual([])

  const drive = await node.drive('drive')
  const root = await drive.root()
  for (const { name, step } of of('drive')) await expectBytes(node.cat(`${root}/${name}/${step}`), step)

  const indexed = await node.documents('indexed')
  const found = new Set((await collect(indexed.find('step', { gte: 0 }))).map(({ key }) => key))
  expect(found).toEqual(new Set((await indexed.all()).map(({ key }) => key)))
  expect(of('rebuild').filter(({ name, step }) => !found.has(`${name}/${step}`))).toEqual([])

  const replica = await node.eventlog(address)
  const synced = await replica.all()
  expect(synced.map(({ value }) => value)).toEqual([...synced.keys()])
  const hashes = new Set(synced.map(({ hash }) => hash))
  expect(of('sync').filter(({ detail }) => !hashes.has(detail))).toEqual([])
  await node.close()
}

/** Where the two processes live. `lives` has what is special about each. */
const WORLDS = {
  'on one machine': async () => ({ directory: temporaryDirectory() }),

  async 'in two containers, and suspended first'() {
    const directory = temporaryDirectory()
    await (await createNode({ directory })).close()
    async function whileSuspended() {
      // Only an opening waits for one who is suspended while opening. That is cut short by the kill, so it is not awaited.
      const reading = createNode({ directory }).then((node) => node.usage().finally(() => node.close()))
      readings.push(reading)
      await Promise.race([reading, setTimeout(1000)])
    }
    const readings = []
    // Under a shell, the second has another process id than the first.
    const containers = [IN_CONTAINER, [...IN_CONTAINER, 'sh', '-c', '"$@"; exit', 'sh']]
    return {
      directory,
      lives: containers.map((within) => ({ within, whileSuspended })),
      end: () => Promise.all(readings),
    }
  },

  async 'on a disk that keeps filling up'() {
    const disk = await smallDisk(192)
    const levels = fc.sample(fc.nat(200_000), { numRuns: 16, unbiased: true })
    let tick = 0
    const timer = setInterval(() => fillDisk(disk, tick++ % 2 === 0 ? levels[(tick >> 1) % 16] : 64 << 20), 400)
    onTestFinished(() => clearInterval(timer))
    function end(said) {
      clearInterval(timer)
      fillDisk(disk, 192 << 20)
      expect(said.some(({ kind }) => kind === 'full')).toBe(true)
    }
    return { directory: join(disk, 'repository'), end }
  },
}
const worlds = Object.keys(WORLDS).slice(0, canMakeContainers ? undefined : 1)

test.each(worlds.flatMap((world) => [...Array(ROUNDS).keys()].map((round) => [world, round])))(
  `two processes %s, killed ${2 * LIVES} times, lose no acknowledged write and leave no half: round %i`,
  { timeout: 600_000 },
  async (name, round) => {
    const world = await WORLDS[name]()
    const { directory } = world
    const script = await bundleScript(new URL('crash-writer.ts', import.meta.url))
    const source = await createNode({ network: libp2pNetwork() })
    onTestFinished(() => source.close())
    const log = await source.eventlog('source')
    let length = 0

    async function lives(durability, kinds, extra, special) {
      const moment = fc.record({ after: fc.constantFrom('started', ...kinds), delay: fc.nat(400) })
      const moments = fc.sample(moment, {
        numRuns: LIVES - 1,
        seed: seed * 1000 + round + kinds.length * 100,
        unbiased: true,
      })
      const said = []
      for (const [life, when] of [...moments, { after: kinds.at(-1), delay: 0 }].entries()) {
        if (extra.length > 0) await log.addMany(Array.from({ length: 200 }, () => length++))
        said.push(
          ...(await runAndKill(script, [directory, `${durability}${life}`, durability, ...extra], {
            ...when,
            ...special,
          })),
        )
      }
      return said
    }
    const [first, second] = round % 2 === 0 ? ['disk', 'process'] : ['process', 'disk']
    const said = await Promise.all([
      lives(first, [...KINDS, 'sync'], [source.network.addresses[0], log.address], world.lives?.[0]),
      lives(second, KINDS, [], world.lives?.[1]),
    ])
    await world.end?.(said.flat())
    expect(new Set(said.flat().flatMap(({ kind }) => (kind === 'full' ? [] : kind))).size).toBe(KINDS.length + 3)
    await expectWhole(directory, said.flat(), log.address)
  },
)
