// Runs the manual's examples on this checkout's build, inside a test. Each function resolves to what came out wrong.
import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { onTestFinished } from 'vitest'
import { cliPath } from './cli.ts'
import { differences, instrument, matches, type Program, type Transcript } from './examples.ts'
import { root } from './paths.ts'
import { temporaryDirectory } from './temporary.ts'

const run = promisify(execFile)
const loader = process.env.HASHLOOM_FROM_SOURCE
  ? ['--import', join(root, 'node_modules/tsx/dist/loader.mjs'), '--conditions=hashloom-source']
  : []

/** A git install has the workspace's packages as subpaths. `npm run release-check` runs such programs as they stand. */
function forWorkspace(code: string): string {
  return code.replaceAll("from 'hashloom'", "from '@hashloom/node'").replaceAll("from 'hashloom/", "from '@hashloom/")
}

/** `page` is the path of the file that shows the program. */
export async function runProgram(page: string, program: Program): Promise<string[]> {
  const { code, expected } = instrument(forWorkspace(program.code))
  // Beside the page, so that it finds the same packages as a file there would, but never among a package's sources.
  const beside = join(root, dirname(page).replace(/\/src\b.*/, ''))
  const path = join(existsSync(beside) ? beside : root, `.example-${process.pid}-${program.line}.mjs`)
  writeFileSync(path, code)
  onTestFinished(() => rmSync(path))
  const { stdout } = await run(process.execPath, [...loader, path], { cwd: temporaryDirectory(), timeout: 100_000 })
  return differences(stdout, expected)
}

export async function runTranscript({ steps }: Transcript): Promise<object[]> {
  const [home, cwd] = [temporaryDirectory(), temporaryDirectory()]
  mkdirSync(join(home, 'bin'))
  symlinkSync(cliPath, join(home, 'bin', 'hashloom'))
  const PATH = [join(home, 'bin'), dirname(process.execPath), process.env.PATH].join(delimiter)
  const env = { ...process.env, PATH, HASHLOOM_PATH: join(home, 'repository') }
  const script = ['exec 2>&1 </dev/null', ...steps.map(({ command }) => `${command}\nprintf '\\n\\036'`)].join('\n')
  const { stdout } = await run('bash', ['-c', script], { cwd, env, timeout: 100_000 })
  const outputs = stdout.split('\x1e')
  return steps
    .map((step, index) => ({ ...step, got: outputs[index] }))
    .filter(({ output, got }) => got === undefined || !matches(got, output))
}
