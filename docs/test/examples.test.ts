import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { describe, expect, onTestFinished, test } from 'vitest'
import { cliPath } from '#testing/cli.ts'
import { differences, instrument, matches } from '#testing/examples.ts'
import { manualPages } from '#testing/manual.ts'
import { root } from '#testing/paths.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

const run = promisify(execFile)
const loader = process.env.HASHLOOM_FROM_SOURCE
  ? ['--import', join(root, 'node_modules/tsx/dist/loader.mjs'), '--conditions=hashloom-source']
  : []

describe.each(manualPages())('$page', ({ page, markdown, programs, transcripts }) => {
  test(`the links of ${page} lead somewhere`, () => {
    const prose = markdown.replace(/^```[\s\S]*?^```$/gm, '').replace(/`[^`]*`/g, '')
    const targets = [...prose.matchAll(/\]\((?!\w+:)([^)#]+)[^)]*\)/g)].map((link) => link[1])
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([])
  })

  test.each(programs)(`the program at line $line of ${page} prints what it says`, async (program) => {
    const { code, expected } = instrument(program.code)
    // Beside the page, so that it finds the same packages as a file there would, but never among the sources.
    const path = join(root, dirname(page).replace(/\/src\b.*/, ''), `.example-${process.pid}-${program.line}.mjs`)
    writeFileSync(path, code)
    onTestFinished(() => rmSync(path))
    const { stdout } = await run(process.execPath, [...loader, path], { cwd: temporaryDirectory(), timeout: 100_000 })
    expect(differences(stdout, expected)).toEqual([])
  })

  test.each(transcripts)(`the commands at line $line of ${page} print what it says`, async ({ steps }) => {
    const [home, cwd] = [temporaryDirectory(), temporaryDirectory()]
    mkdirSync(join(home, 'bin'))
    symlinkSync(cliPath, join(home, 'bin', 'hashloom'))
    const PATH = [join(home, 'bin'), dirname(process.execPath), process.env.PATH].join(delimiter)
    const env = { ...process.env, PATH, HASHLOOM_PATH: join(home, 'repository') }
    const script = ['exec 2>&1 </dev/null', ...steps.map(({ command }) => `${command}\nprintf '\\n\\036'`)].join('\n')
    const { stdout } = await run('bash', ['-c', script], { cwd, env, timeout: 100_000 })
    const outputs = stdout.split('\x1e')
    const wrong = steps
      .map((step, index) => ({ ...step, got: outputs[index] }))
      .filter(({ output, got }) => got === undefined || !matches(got, output))
    expect(wrong).toEqual([])
  })
})
