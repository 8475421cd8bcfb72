// The built packages and the command, on a Node that is too old and on a processor for which no binary is shipped.
import { spawnSync } from 'node:child_process'
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createNode } from '@hashloom/node'
import { describe, expect, test } from 'vitest'
import { cliPath } from '#testing/cli.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { publicEntryPoints, workspacePackages } from '../checks/packages.ts'

const HELLO = 'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o'

const built: Record<string, string> = Object.fromEntries(
  workspacePackages().flatMap((own) =>
    publicEntryPoints(own).map(({ specifier, source }) => [
      specifier,
      pathToFileURL(join(own.directory, source.replace(/^src(.*)\.ts$/, 'dist$1.js'))).href,
    ]),
  ),
)
const inline = (code: string): string => `data:text/javascript,${encodeURIComponent(code)}`

function runAfter(prelude: string, args: readonly string[], cwd = temporaryDirectory()) {
  const env = { ...process.env, HASHLOOM_PATH: join(cwd, 'repository'), XDG_CACHE_HOME: cwd }
  return spawnSync(process.execPath, ['--no-warnings', '--import', inline(prelude), ...args], {
    cwd,
    env,
    encoding: 'utf8',
  })
}

/** What `body` returns, in a process where `load` imports a built package. */
function evaluate(prelude: string, body: string, cwd?: string): unknown {
  const program = `
    const built = ${JSON.stringify(built)}
    const load = (specifier) => import(built[specifier])
    const failure = (promise) => promise.then(() => undefined, ({ code, message }) => ({ code, message }))
    console.log(JSON.stringify(await (async () => { ${body} })()))`
  const { stdout, stderr } = runAfter(prelude, ['--input-type=module', '-e', program], cwd)
  expect(stderr).toBe('')
  return JSON.parse(stdout)
}

describe('on Node 20.11', async () => {
  const lacking = async (module: string, name: string): Promise<string> => {
    const kept = Object.keys(await import(module)).filter((each) => each !== name)
    return inline(`export { ${kept} } from '${module}'`)
  }
  const older = {
    'node:crypto': await lacking('node:crypto', 'hash'),
    'node:zlib': await lacking('node:zlib', 'crc32'),
  }
  const hooks = `
    const older = ${JSON.stringify(older)}
    export const resolve = (specifier, context, next) =>
      next((context.parentURL?.startsWith('file:') && older[specifier]) || specifier, context)`
  const prelude = `
    import { register } from 'node:module'
    Object.defineProperty(process.versions, 'node', { value: '20.11.1' })
    register(${JSON.stringify(inline(hooks))})`
  const refusal = { code: 'ERR_UNSUPPORTED', message: 'hashloom needs Node 20.19 or later, and this is Node 20.11.1' }

  test('a package either loads or names the Node that it needs', () => {
    const body = `
      const failures = {}
      for (const specifier in built) failures[specifier] = await failure(load(specifier))
      return failures`
    const failures = evaluate(prelude, body)
    expect(failures).toMatchObject({ '@hashloom/node': refusal, '@hashloom/importer': refusal })
    expect(failures).toEqual(Object.fromEntries(Object.keys(failures).map((specifier) => [specifier, refusal])))
  })

  test('the disk store refuses to open, and makes nothing', () => {
    const cwd = temporaryDirectory()
    const body = "return failure((await load('@hashloom/store-disk')).openDiskRepository('data'))"
    expect(evaluate(prelude, body, cwd)).toEqual(refusal)
    expect(existsSync(join(cwd, 'data'))).toBe(false)
  })
})

describe('with no native binary', () => {
  const prelude = "Object.defineProperty(process, 'arch', { value: 'mips' })"
  const advice = /a repository on disk needs LMDB, which did not load on \w+-mips: .*[^.]\. Install with optional.*/

  test('a node in memory adds files, and signs entries that a node with the binary accepts', async () => {
    const body = `
      const node = await (await load('@hashloom/node')).createNode()
      const db = await node.keyvalue('files')
      await db.put('hello', String((await node.add('hello world\\n')).cid))
      const car = []
      for await (const bytes of node.databases.export(db.address)) car.push(...bytes)
      await node.close()
      return { native: await (await load('@hashloom/keys')).hasNativeSecp256k1(), address: db.address, car }`
    const { native, address, car } = evaluate(prelude, body)
    expect(native).toBe(false)
    const node = await createNode()
    await node.databases.import([Uint8Array.from(car)])
    expect(await (await node.keyvalue(address)).get('hello')).toBe(HELLO)
    await node.close()
  })

  test('a node on disk says what is missing, and makes nothing', () => {
    const cwd = temporaryDirectory()
    const body = "return failure((await load('@hashloom/node')).createNode({ directory: 'data' }))"
    expect(evaluate(prelude, body, cwd)).toEqual({ code: 'ERR_UNSUPPORTED', message: expect.stringMatching(advice) })
    expect(existsSync(join(cwd, 'data'))).toBe(false)
  })

  test('the command computes CIDs, and fails in one line where it needs a repository', () => {
    const cwd = temporaryDirectory()
    writeFileSync(join(cwd, 'hello.txt'), 'hello world\n')
    expect(runAfter(prelude, [cliPath, 'add', '-nQ', 'hello.txt'], cwd).stdout).toBe(`${HELLO}\n`)
    // One command from each of the two bundles.
    for (const args of [['add', 'hello.txt'], ['id']]) {
      expect(runAfter(prelude, [cliPath, ...args], cwd)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(new RegExp(`^Error: ${advice.source}\n$`)),
      })
    }
  })
})
