import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { canMakeContainers as mayMount } from '#testing/containers.ts'
import { effort } from '#testing/effort.ts'
import { seed } from '#testing/random.ts'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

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
