// Two users edit their folders, while their drives are pushed, pulled, synced in part, dropped and restored, their
// commands are killed and their disks fill. Prints how often each fault struck, or fails with the steps that lost a file.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { seededBytes } from '../testing/random.ts'
import { Machine, type Verb } from './drive-machine.ts'

const [home, stepScript, seed, histories, disks] = process.argv.slice(2) as [string, string, string, string, string]
const small = disks === 'small'
const STEPS = 40
const struck = { drop: 0, restore: 0, killedPush: 0, killedPull: 0, fullFolder: 0, fullRepository: 0 }

const textsOf = (machine: Machine): string[] =>
  [...machine.files()].flatMap(([path, text]) => (text === null || path.endsWith('.tmp') ? [] : [text]))

/** Leaves `free` bytes of a disk while `work` runs. */
function withFullDisk<Result>(disk: string, free: number, work: () => Result): Result {
  const filler = join(disk, 'filler')
  const { bavail, bsize } = fs.statfsSync(disk)
  fs.writeFileSync(filler, Buffer.alloc(Math.max(0, bavail * bsize - free)))
  try {
    return work()
  } finally {
    fs.rmSync(filler)
  }
}

async function history(label: string, trace: string[]): Promise<void> {
  const dice = seededBytes(4096, label).values()
  const roll = (sides: number): number => dice.next().value! % sides
  const pick = <Item>(items: readonly Item[]): Item => items[roll(items.length)]!
  const randomPath = (): string => Array.from({ length: 1 + roll(2) }, () => pick(['a', 'b', 'c'])).join('/')
  const machines = ['one', 'two'].map((name) => new Machine(join(home, label, name), small))
  for (const machine of machines) await machine.open()

  const paths = new Set<string>()
  /** What users wrote, less what they or a lost repository took the last copy of. */
  let alive = new Set<string>()
  /** What users wrote, less what any of them removed or overwrote. */
  const wanted = new Set<string>()

  async function findable(): Promise<Set<string>> {
    for (const machine of machines) for (const path of machine.files().keys()) paths.add(path)
    const found = new Set(machines.flatMap(textsOf))
    for (const machine of machines) for (const text of await machine.history(paths)) found.add(text)
    return found
  }

  /** For what may take a last copy with it: a user's own edit, or the loss of a history. */
  async function destroy(who: Machine, work: () => unknown): Promise<void> {
    const before = textsOf(who)
    await work()
    const [after, found] = [textsOf(who), await findable()]
    for (const text of before) if (!after.includes(text)) wanted.delete(text)
    alive = new Set([...alive].filter((text) => found.has(text)))
  }

  /** For a push or a pull, however it ends. What leaves the folder must be in the history on that same machine. */
  async function loseNothing(who: Machine, work: () => unknown): Promise<void> {
    const before = textsOf(who)
    await work()
    const [found, kept] = [await findable(), [...textsOf(who), ...(await who.history(paths))]]
    for (const text of alive) assert(found.has(text), `"${text}" is gone from every disk and every history`)
    for (const text of before) assert(kept.includes(text), `"${text}" left the folder, and is not in the history`)
  }

  /** Makes room for a file at `path`, as a user would. */
  function clear(who: Machine, path: string): string {
    for (const [each, text] of who.files())
      if (each === path || (text !== null && path.startsWith(`${each}/`)))
        fs.rmSync(join(who.folder, each), { recursive: true })
    fs.mkdirSync(dirname(join(who.folder, path)), { recursive: true })
    return join(who.folder, path)
  }

  function write(who: Machine): Promise<void> {
    const [path, text] = [randomPath(), `text ${trace.length}`]
    trace.push(`  ${path}: ${text}`)
    alive.add(text)
    wanted.add(text)
    return destroy(who, () => fs.writeFileSync(clear(who, path), `${text}\n`.repeat(roll(4) === 0 ? 40_000 : 1)))
  }

  function inChild(who: Machine, verb: Verb, killAt: number): 'done' | 'killed' | 'full' {
    const args = [stepScript, verb, who.directory, who.folder, String(killAt)]
    const { status, signal, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' })
    const end = signal === 'SIGKILL' ? 'killed' : status === 28 ? 'full' : 'done'
    assert(end !== 'done' || status === 0, `the ${verb} ended with ${status ?? signal}: ${stderr}`)
    trace.push(`  ${verb}: ${end}`)
    return end
  }

  /** Gives a push or a pull something to do, so that a fault has something to interrupt. */
  async function prepare(who: Machine, other: Machine, verb: Verb): Promise<void> {
    await write(verb === 'push' ? who : other)
    if (verb === 'push') return
    await loseNothing(other, () => other.run('push'))
    await who.takeEntries(other)
    await who.takeContent(other)
  }

  const run = (who: Machine, verb: Verb): Promise<void> =>
    loseNothing(who, async () => {
      for (const { kind, path } of await who.run(verb)) trace.push(`  ${kind} ${path}`)
    })

  const steps: Record<string, (who: Machine, other: Machine) => Promise<unknown>> = {
    write,
    async remove(who) {
      const path = pick([...who.files().keys()])
      if (path === undefined) return
      trace.push(`  ${path}`)
      await destroy(who, () => fs.rmSync(join(who.folder, path), { recursive: true }))
    },
    async move(who) {
      const [from, to] = [pick([...who.files().keys()].filter((path) => !path.endsWith('.tmp'))), randomPath()]
      if (from === undefined || `${from}/`.startsWith(`${to}/`) || to.startsWith(`${from}/`)) return
      trace.push(`  ${from} to ${to}`)
      await destroy(who, () => fs.renameSync(join(who.folder, from), clear(who, to)))
    },
    push: (who) => run(who, 'push'),
    pull: (who) => run(who, 'pull'),
    sync: (who, other) => who.takeEntries(other).then(() => who.takeContent(other)),
    syncPart: (who, other) => who.takeEntries(other, 1 + roll(4)),
    collect: (who) => loseNothing(who, () => who.node.gc()),
    backUp: (who) => who.backUp(),
    drop: (who) => destroy(who, () => who.drop(false)).then(() => struck.drop++),
    restoreDrive: (who) => destroy(who, () => who.drop(true)).then(() => struck.restore++),
    restoreRepository: (who) => destroy(who, () => who.restoreRepository()),
    async kill(who, other) {
      const verb = pick(['push', 'pull'] as const)
      await prepare(who, other, verb)
      await loseNothing(who, () => {
        if (inChild(who, verb, 1 + roll(6)) === 'killed') struck[verb === 'push' ? 'killedPush' : 'killedPull']++
      })
    },
    async fill(who, other) {
      if (!small) return
      const [disk, verb] = pick([
        [0, 'pull'],
        [1, 'pull'],
        [1, 'push'],
      ] as const)
      await prepare(who, other, verb)
      await loseNothing(who, () => {
        const end = withFullDisk(who.disks[disk], pick([0, 0, 4096, 65_536]), () => inChild(who, verb, 0))
        if (end === 'full') struck[disk === 0 ? 'fullFolder' : 'fullRepository']++
      })
    },
  }
  const names = [...Object.keys(steps), ...Array(2).fill(['write', 'push', 'pull', 'sync']).flat()]

  for (let step = 0; step < STEPS; step++) {
    const [index, name] = [roll(2), pick(names)]
    trace.push(`${name} on machine ${index}`)
    await steps[name]!(machines[index]!, machines[1 - index]!)
  }

  trace.push('in the end')
  for (let round = 0; round < 3; round++) {
    for (const machine of machines) await run(machine, 'push')
    for (const [index, machine] of machines.entries()) await steps.sync!(machine, machines[1 - index]!)
    for (const machine of machines) await run(machine, 'pull')
  }
  for (const machine of machines) {
    const texts = textsOf(machine)
    for (const text of wanted) assert(texts.includes(text), `nobody removed "${text}", and a folder lacks it`)
    assert.deepEqual(
      [...machine.files().keys()].filter((path) => path.endsWith('.tmp')),
      [],
    )
    await machine.node.close()
    for (const disk of small ? machine.disks : []) spawnSync('umount', [disk])
  }
}

for (let count = 0; count < Number(histories); count++) {
  const trace: string[] = []
  await history(`${seed}-${count}`, trace).catch((error) => {
    console.error(`History ${count} of seed ${seed}:\n${trace.join('\n')}`)
    throw error
  })
}
console.log(JSON.stringify(struck))
