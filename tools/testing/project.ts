import { execFile } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { differences, instrument } from './examples.ts'
import { root } from './paths.ts'

/** A user's npm project, outside the checkout. */
export interface Project {
  readonly directory: string
  /** Resolves to standard output. The repository of the `hashloom` command is inside the project. */
  run(command: string, ...args: string[]): Promise<string>
  /** Runs a program like those of the manual. Resolves to how its output differs from what its comments say. */
  example(program: string): Promise<string[]>
  /** Rejects unless the TypeScript passes a strict check. */
  typeCheck(source: string): Promise<void>
  remove(): void
}

export function emptyProject(): Project {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'hashloom-project-')))
  const npmSettings = { npm_config_audit: 'false', npm_config_fund: 'false', npm_config_prefer_offline: 'true' }
  const env = { ...process.env, ...npmSettings, HASHLOOM_PATH: join(directory, 'repository') }
  writeFileSync(join(directory, 'package.json'), '{ "type": "module" }')

  async function run(command: string, ...args: string[]): Promise<string> {
    const { stdout } = await promisify(execFile)(command, args, { cwd: directory, env }).catch((error) => {
      throw new Error(`${error.message}${error.stdout}`)
    })
    return stdout
  }

  return {
    directory,
    run,
    async example(program) {
      const { code, expected } = instrument(program)
      return differences(await run(process.execPath, '--input-type=module', '--eval', code), expected)
    },
    async typeCheck(source) {
      writeFileSync(join(directory, 'consumer.ts'), source)
      const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--skipLibCheck']
      await run(join(root, 'node_modules/.bin/tsc'), ...flags, 'consumer.ts')
    },
    remove: () => rmSync(directory, { recursive: true, force: true }),
  }
}
