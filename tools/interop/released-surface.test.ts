// The first promise: all that the release offered to programs and scripts is still there.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { publicEntryPoints, workspacePackages } from '../checks/packages.ts'
import { releasedCheckout } from '../peers/released.ts'
import { publicDeclarations } from '../release/declarations.ts'
import { typeBreaks } from '../release/type-compatibility.ts'

const released = releasedCheckout()

/** Interfaces that only Hashloom implements. Any other may be implemented by a user, so it gains only optional members. */
const MAY_GROW = [
  'WithMembers',
  'WithSeals',
  'DatabaseCore',
  'DriveApi',
  'Pins',
  'HashloomNode',
  'NodeBlocks',
  'NodeIdentity.card',
  'NodeDatabases.view',
  'NodeDatabases.copy',
  'Keyed',
  'KeyValue',
  'Documents',
  'Queries',
  'StoredLog',
]

test('a program that type-checked against the release still does', async () => {
  const declarations = async (checkout) =>
    (await Promise.all(workspacePackages(checkout).map(publicDeclarations))).flat()
  const breaks = typeBreaks(await declarations(released), await declarations(root), MAY_GROW, temporaryDirectory())
  expect(breaks.join('\n')).toBe('')
})

test('every import path of the release still gives all its values', () => {
  const specifiers = workspacePackages(released)
    .flatMap(publicEntryPoints)
    .map(({ specifier }) => specifier)
  const program = `
    for (const specifier of ${JSON.stringify(specifiers)}) {
      for (const [name, value] of Object.entries(await import(specifier))) console.log(specifier, name, typeof value)
    }`
  const values = (cwd) =>
    String(execFileSync(process.execPath, ['--input-type=module'], { cwd, input: program })).split('\n')
  const [before, now] = [values(released), values(root)]
  expect(before).toContain('@hashloom/node createNode function')
  expect(before.filter((value) => !now.includes(value))).toEqual([])
})

/** What a script can rely on in the command line, the RPC server and the configuration of a checkout, a fact a line. */
async function commandFacts(checkout) {
  const source = (path) => import(join(checkout, 'packages/apps', path))
  const registry = (await source('cli/src/registry.ts')).cliRegistry()
  const { CLI_OPTIONS } = await source('cli/src/argv.ts')
  const { GLOBAL_OPTIONS, namesOf } = await source('commands/src/internal.ts')
  const { CONFIG_KEYS } = await source('commands/src/config/keys.ts')
  const { PROFILES } = await source('commands/src/config/profiles.ts')
  const { routeOf } = await source('rpc/src/routes.ts')

  const flags = (options = {}) =>
    Object.entries(options).flatMap(([name, option]) => [
      ...namesOf(name, option).map((alias) => `takes --${alias}, a ${option.type}`),
      ...(option.refused === undefined ? [`honours --${name}, by default ${option.default}`] : []),
    ])
  function inputs({ args = {}, files }) {
    const all = [...Object.values(args), ...(files ? [files] : [])]
    const required = all.filter(({ optional }) => !optional).length
    const counts = [0, 1, 2, 3, 4].filter((most) => required <= most).map((most) => `needs at most ${most} arguments`)
    const each = all.flatMap((input, index) => {
      const traits = ['optional', 'variadic', 'stdin', 'recursive'].filter((trait) => input[trait])
      return [input === files ? 'a file' : 'text', ...traits].map(
        (trait) => `has an argument ${index} that is ${trait}`,
      )
    })
    return [...counts, ...each]
  }
  const commands = [...(await registry.all())].filter(([, { run }]) => run !== undefined)
  return [
    ...commands.flatMap(([name, command]) =>
      [
        ...inputs(command),
        ...flags(command.options),
        ...(command.cliOnly ? [] : [`is served at ${routeOf(name, registry)}`]),
        ...(command.network === 'required' ? [] : ['runs with no daemon']),
      ].map((fact) => `${name} ${fact}`),
    ),
    ...flags({ ...CLI_OPTIONS, ...GLOBAL_OPTIONS }).map((fact) => `every command ${fact}`),
    ...Object.entries(CONFIG_KEYS).map(([key, [type]]) => `the setting ${key} is a ${type}`),
    ...Object.keys(PROFILES).map((name) => `there is a profile ${name}`),
  ]
}

test('every command, argument, flag, route and setting of the release is still there', async () => {
  const [before, now] = [await commandFacts(released), await commandFacts(root)]
  expect(before).toContain('pin add is served at /api/v0/pin/add')
  expect(before.filter((fact) => !now.includes(fact))).toEqual([])
})
