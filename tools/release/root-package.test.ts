// The package `hashloom`, installed by npm in an empty folder.
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { manualPages } from '#testing/manual.ts'
import { root } from '#testing/paths.ts'
import { emptyProject } from '#testing/project.ts'
import { runInBrowser } from '#testing/run-in-browser.ts'
import { publicEntryPoints, workspacePackages } from '../checks/packages.ts'
import { launchChromium } from '../peers/chromium.ts'

const BOUND = ['react', 'yjs', 'y-protocols']
const { version, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
const specifiers = workspacePackages()
  .flatMap(publicEntryPoints)
  .map(({ specifier }) => specifier)
const subpath = (specifier) => specifier.slice('@'.length)

const TYPED = `
import { createNode } from 'hashloom'
import { passwordCipher } from 'hashloom/identity'
import type { Network } from 'hashloom/interface'
import { libp2pNetwork } from 'hashloom/libp2p'

const node = await createNode({ network: libp2pNetwork() })
const network: Network = node.network
const db = await node.keyvalue<string>('files', { encryption: { data: passwordCipher('word') } })
// @ts-expect-error
const wrong: number | undefined = await db.get('hello')
// @ts-expect-error
passwordCipher(1)
`

const ENCRYPTED_SYNC = `
import { createNode } from 'hashloom'
import { passwordCipher } from 'hashloom/identity'
import { libp2pNetwork } from 'hashloom/libp2p'

const a = await createNode({ directory: 'a', network: libp2pNetwork() })
const b = await createNode({ directory: 'b', network: libp2pNetwork({ peers: a.network.addresses }) })
const here = await a.keyvalue('secret', { encryption: { data: passwordCipher('word') } })
await here.put('key', 'value')
const there = await b.keyvalue(here.address, { encryption: { data: passwordCipher('word') } })
await there.synced()
console.log(await there.get('key')) // => value
await Promise.all([a.close(), b.close()])
`

const IN_A_PAGE = `
import { createNode } from 'hashloom'
import { passwordCipher } from 'hashloom/identity'
import { browserNetwork } from 'hashloom/libp2p/browser'

const options = { encryption: { data: passwordCipher('word') } }
const first = await createNode({ directory: 'app', network: browserNetwork({ webRtc: false }) })
console.log(first.network.id) // => 12D3Koo…
await (await first.keyvalue('secret', options)).put('key', 'value')
await first.close()
const again = await createNode({ directory: 'app' })
console.log(await (await again.keyvalue('secret', options)).get('key')) // => value
console.log((await indexedDB.databases()).map(({ name }) => name)) // => [ 'app' ]
`

describe.each([
  ['its tarball', join(root, '.cache/tarballs', `hashloom-${version}.tgz`)],
  ['the last commit', `git+${pathToFileURL(root)}`],
])('from %s', (_, source) => {
  let project
  beforeAll(async () => {
    project = emptyProject()
    await project.run('npm', 'install', source)
  })
  afterAll(() => project.remove())

  test('the command runs, with no package of the scope installed', async () => {
    expect(existsSync(join(project.directory, 'node_modules/@hashloom'))).toBe(false)
    mkdirSync(join(project.directory, 'empty'))
    // What Kubo prints for an empty folder.
    expect(await project.run('node_modules/.bin/hashloom', 'tour', 'empty')).toContain(
      'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn',
    )
  })

  test('every public entry is a subpath, with the same values', async () => {
    // Whoever uses the bindings has these already, so nobody else is made to install them.
    expect(BOUND.filter((name) => existsSync(join(project.directory, 'node_modules', name)))).toEqual([])
    await project.run('npm', 'install', ...BOUND.map((name) => `${name}@${devDependencies[name]}`))
    const list = (all) =>
      `for (const each of ${JSON.stringify(all)}) console.log(Object.keys(await import(each)).join())`
    const node = [process.execPath, '--input-type=module', '--eval']
    const inCheckout = await project.run('env', `--chdir=${root}`, ...node, list(specifiers))
    expect(await project.run(...node, list(specifiers.map(subpath)))).toBe(inCheckout)
  })

  test('every subpath has types', async () => {
    const all = specifiers.map((specifier, index) => `export * as m${index} from '${subpath(specifier)}'\n`)
    await expect(project.typeCheck(all.join('') + TYPED)).resolves.toBeUndefined()
  })

  test('the conformance vectors are there', async () => {
    const path = 'conformance/vectors/unixfs/add.json'
    const found = await project.run(process.execPath, '--print', `JSON.stringify(require('hashloom/${path}')).length`)
    const vectors = JSON.parse(readFileSync(join(root, 'test-fixtures/unixfs/add.json'), 'utf8'))
    expect(Number(found)).toBe(JSON.stringify(vectors).length)
  })

  test.each(['README.md', 'docs/getting-started.md'])('the programs of %s run as they stand', async (page) => {
    const { programs } = manualPages().find((each) => each.page === page)
    expect(programs).not.toEqual([])
    for (const { code } of programs) expect(await project.example(code)).toEqual([])
  })

  test('two nodes sync an encrypted database over libp2p', async () => {
    expect(await project.example(ENCRYPTED_SYNC)).toEqual([])
  })

  test('a bundle for a browser has a network, a cipher and IndexedDB', async () => {
    const browser = await launchChromium()
    onTestFinished(() => browser.close())
    expect(await runInBrowser(browser, IN_A_PAGE, project.directory)).toEqual([])
  })
})
