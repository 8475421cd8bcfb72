// Each package, as its tarball, in a project of its own that can see nothing else.
import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core'
import { publint } from 'publint'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { differences, examplesIn, instrument } from '#testing/examples.ts'
import { root } from '#testing/paths.ts'
import { entryPoints, workspacePackages } from '../checks/packages.ts'

const packages = workspacePackages()
const tarball = ({ name, version }) =>
  join(root, '.cache/tarballs', `${name.replace('@', '').replace('/', '-')}-${version}.tgz`)
const home = mkdtempSync(join(tmpdir(), 'hashloom-release-'))
const run = (command, args, cwd) =>
  promisify(execFile)(command, args, { cwd }).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`)
  })
const programs = ({ directory }) => examplesIn(readFileSync(join(directory, 'README.md'), 'utf8')).programs
const rootManifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

function project(folder, dependencies, files) {
  mkdirSync(join(home, folder))
  const all = { 'package.json': JSON.stringify({ type: 'module', private: true, dependencies }), ...files }
  for (const [name, text] of Object.entries(all)) writeFileSync(join(home, folder, name), text)
}

beforeAll(async () => {
  const overrides = Object.fromEntries(packages.map(({ manifest }) => [manifest.name, `file:${tarball(manifest)}`]))
  const settings = { packages: ['*'], hoist: false, publicHoistPattern: [], ignoreScripts: true, overrides }
  writeFileSync(join(home, 'pnpm-workspace.yaml'), JSON.stringify(settings))
  writeFileSync(join(home, 'package.json'), '{ "private": true }')
  const known = { ...rootManifest.dependencies, ...rootManifest.devDependencies }
  for (const own of packages) {
    const imports = entryPoints(own).map(({ specifier }, index) => `export * as m${index} from '${specifier}'\n`)
    const dependencies = { [own.manifest.name]: '*', '@types/node': known['@types/node'] }
    project(own.name, dependencies, { 'consumer.ts': imports.join(''), 'consumer.js': imports.join('') })

    const examples = programs(own).map(({ code }) => code)
    const used = [...examples.join('').matchAll(/from '((?!node:)(@[^/']+\/)?[^/']+)/g)].map((match) => match[1])
    const ranges = { ...own.manifest.devDependencies, ...known }
    project(
      `${own.name}-example`,
      Object.fromEntries(used.map((name) => [name, ranges[name] ?? '*'])),
      Object.fromEntries(examples.map((code, index) => [`${index}.js`, instrument(code).code])),
    )
  }
  await run('pnpm', ['install', '--no-frozen-lockfile', '--prefer-offline'], home)
})
afterAll(() => rmSync(home, { recursive: true, force: true }))

describe.each(packages)('$name', (own) => {
  const folder = join(home, own.name)

  if (own.manifest.bin) {
    test.concurrent('its command runs', async () => {
      const { stdout } = await run(
        join(folder, 'node_modules/.bin/hashloom'),
        ['--repo-dir=data', 'add', '-Q', 'consumer.js'],
        folder,
      )
      // What Kubo prints for an empty file.
      expect(stdout).toBe('QmbFMke1KXqnYyBBWxB74N4c5SBnJMVAiMNRcGu6x1AwQH\n')
    })
  } else {
    test.concurrent('it imports, and a consumer type-checks, with nothing else installed', async () => {
      const count = "const all = Object.values(await import('./consumer.js')); console.log(all.length)"
      const { stdout } = await run(process.execPath, ['--input-type=module', '-e', count], folder)
      expect(Number(stdout)).toBe(entryPoints(own).length)
      const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node', 'consumer.ts']
      // Errors in the declarations of other people's libraries are not ours to mend.
      const output = await run(join(root, 'node_modules/.bin/tsc'), flags, folder).then(() => '', String)
      expect(output.split('\n').filter((line) => /^(consumer|error|\S*node_modules\/@hashloom\/)/.test(line))).toEqual(
        [],
      )
    })
  }

  test.concurrent.each(programs(own).map((program, index) => [index, program]))(
    'example %i of its README runs',
    async (index, { code }) => {
      const { stdout } = await run(process.execPath, [`${index}.js`], `${folder}-example`)
      expect(differences(stdout, instrument(code).expected)).toEqual([])
    },
  )
})

test.each([...packages.map(({ manifest }) => manifest), rootManifest])(
  'publint and attw pass $name',
  async (manifest) => {
    const bytes = new Uint8Array(readFileSync(tarball(manifest)))
    const { messages } = await publint({ pack: { tarball: bytes.buffer }, level: 'warning' })
    expect(messages).toEqual([])
    const { problems = [] } = await checkPackage(createPackageFromTarballData(bytes))
    // The packages are ESM only, so what `require` and the resolution of Node 10 see does not count.
    expect(
      problems.filter(
        ({ resolutionKind, resolutionOption }) => !/^node1(0|6-cjs)$/.test(resolutionKind ?? resolutionOption),
      ),
    ).toEqual([])
  },
)
