import { cpSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { cliPath, temporaryCli } from '#testing/cli.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

/** A copy of the program that has no code cache yet. Each call runs it, and gives the status of its cache. */
function freshProgram() {
  const [source, copy] = [join(cliPath, '..', '..'), temporaryDirectory()]
  for (const part of ['bin', 'dist/local.cjs']) cpSync(join(source, part), join(copy, part), { recursive: true })
  symlinkSync(join(source, 'node_modules'), join(copy, 'node_modules'), 'junction')
  const cli = temporaryCli({ program: join(copy, 'bin', 'hashloom.js') })
  const cache = join(copy, 'dist', 'cache')
  return async (env = {}) => {
    expect((await cli.run(['files', 'stat', '/'], { env })).status).toBe(0)
    return statSync(join(cache, readdirSync(cache)[0]))
  }
}

test('a command that changes the flags of V8 saves a code cache that its next run can use', async () => {
  const run = freshProgram()
  const first = await run()
  expect((await run()).ino).toBe(first.ino)
})

test('a long first run, in which V8 would drop the code that only the start needs, saves all of it', async () => {
  const collecting = join(temporaryDirectory(), 'collecting.cjs')
  writeFileSync(
    collecting,
    // A collection that is asked for ages no code, so these are brought about by garbage.
    `const { write } = process.stdout
    process.stdout.write = (...args) => {
      for (let count = 0; count < 100; count++) globalThis.garbage = new Array(2e6).fill(count)
      return write.apply(process.stdout, args)
    }`,
  )
  const short = await freshProgram()()
  const long = await freshProgram()({ NODE_OPTIONS: `--require=${JSON.stringify(collecting)}` })
  expect(long.size).toBeGreaterThan(0.98 * short.size)
})
