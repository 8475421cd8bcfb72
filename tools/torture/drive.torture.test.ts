import { execFile } from 'node:child_process'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { pullFolder, pushFolder } from '@hashloom/drive/node'
import { expect, onTestFinished, test } from 'vitest'
import { canMakeContainers as mayMount } from '#testing/containers.ts'
import { effort } from '#testing/effort.ts'
import { seed } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { openDrive } from './drive-machine.ts'

/** A folder has to be reached by its real path, so the whole run is in the namespace that has its small disks. */
const UNSHARE = ['unshare', '--map-root-user', '--mount'] as const

test(
  `no file that a user wrote is lost to a drop, a restore, a kill${mayMount ? ' or a full disk' : ''}`,
  async () => {
    const [histories, step] = await Promise.all(
      ['./drive-histories.ts', './drive-step.ts'].map((script) => bundleScript(new URL(script, import.meta.url))),
    )
    const args = [temporaryDirectory(), step!, String(seed), String(effort(8, 200)), mayMount ? 'small' : 'plain']
    const [program, ...rest] = [...(mayMount ? UNSHARE : []), process.execPath, histories!, ...args]
    const { stdout } = await promisify(execFile)(program!, rest)
    const spared = Object.entries(JSON.parse(stdout)).flatMap(([fault, times]) => (times === 0 ? [fault] : []))
    expect(spared).toEqual(mayMount ? [] : ['fullFolder', 'fullRepository'])
  },
  effort(600_000, 3_600_000),
)

test('wherever a pull is killed, it leaves nothing that stays, or that brings back what the other side then removes', async () => {
  const step = await bundleScript(new URL('./drive-step.ts', import.meta.url))
  const [directory, a, b] = [temporaryDirectory(), temporaryDirectory(), temporaryDirectory()]
  const { node, drive } = await openDrive(directory)
  onTestFinished(() => node.close())
  const options = { repository: node.repository }
  const list = (folder: string) => fs.readdirSync(folder, { recursive: true, encoding: 'utf8' })
  const left = new Set<string>()
  fs.writeFileSync(join(a, 'keep'), 'kept')
  for (let [killAt, killed] = [1, true]; killed; killAt++) {
    fs.mkdirSync(join(a, 'video'))
    fs.writeFileSync(join(a, 'video/big'), `take ${killAt}`)
    await pushFolder(drive, a, options)
    killed = await promisify(execFile)(process.execPath, [step, 'pull', directory, b, String(killAt)]).then(
      () => false,
      (error) => error.signal === 'SIGKILL' || Promise.reject(error),
    )
    for (const path of killed ? list(b) : []) left.add(path.replace(/-.*/, ''))

    fs.rmSync(join(a, 'video'), { recursive: true })
    await pushFolder(drive, a, options)
    for (const sync of [pushFolder, pullFolder, pushFolder]) await sync(drive, b, options)
    await pullFolder(drive, a, options)
    expect([list(a), list(b)], `killed at ${killAt}`).toEqual([['keep'], ['keep']])
  }
  expect([...left].sort()).toEqual(['keep', 'video', 'video/.hashloom', 'video/big'])
})
