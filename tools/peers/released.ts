// The last release, built from this repository's history. It is the peer against which the promises to users are tested.
import { execFileSync, spawnSync } from 'node:child_process'
import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../testing/paths.ts'
import { once, run } from './install.ts'

export const RELEASED_COMMIT = '414a5cabde4da634c89da4cca53686dba931d0a9'

/** The root of the released checkout, installed and built under `.peers/` on first use. Leave it unchanged. */
export function releasedCheckout(): string {
  const checkout = once(`released-${RELEASED_COMMIT.slice(0, 8)}`, (directory) => {
    if (spawnSync('git', ['cat-file', '-e', RELEASED_COMMIT], { cwd: root }).status !== 0) {
      throw new Error(`the released commit ${RELEASED_COMMIT} is not in this clone; run git fetch --unshallow`)
    }
    run('git', ['clone', '--quiet', '--no-checkout', root, directory])
    run('git', ['checkout', '--quiet', '--detach', RELEASED_COMMIT], { cwd: directory })
    run(process.execPath, ['tools/run.mjs', 'build'], { cwd: directory })
  })
  return realpathSync(checkout)
}

/** The released `hashloom` command. */
export function releasedCli(): string {
  return join(releasedCheckout(), 'packages/apps/cli/bin/hashloom.js')
}

/** The URL of the release's built `specifier`, such as `@hashloom/node`. Its LMDB and today's must not share a process. */
export function releasedModule(specifier: string): string {
  // In a process of its own, since a test's process resolves the packages to their source.
  const program = `console.log(import.meta.resolve(${JSON.stringify(specifier)}))`
  return String(
    execFileSync(process.execPath, ['--input-type=module'], { cwd: releasedCheckout(), input: program }),
  ).trim()
}
