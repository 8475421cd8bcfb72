import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { workspacePackages } from '../checks/packages.ts'
import { apiPages } from '../release/api.ts'

const pages = await apiPages()

test('the API reference is current: after a change to the public surface, run `npm run api`', () => {
  const folder = join(root, 'docs', 'api')
  const committed = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')])
  expect(Object.fromEntries(committed)).toEqual(Object.fromEntries(pages))
})

test('nothing that is promised is described by an internal path', () => {
  const leaks = [...pages].filter(([, text]) => /"@hashloom\/[\w-]+\/internal/.test(text))
  expect(leaks.map(([name]) => name)).toEqual([])
})

test('packages depend on each other at one exact version, since internal paths may change in any release', () => {
  const ranges = workspacePackages().flatMap(({ manifest }) =>
    Object.entries({ ...manifest.dependencies, ...manifest.optionalDependencies, ...manifest.peerDependencies })
      .filter(([name]) => name.startsWith('@hashloom/'))
      .map(([, range]) => range),
  )
  expect(new Set(ranges)).toEqual(new Set(['workspace:*']))
})
