import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { workspacePackages } from '../checks/packages.ts'
import { rootDependencies } from '../release/root-package.ts'

const { version, dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

test('the root declares the libraries of the packages that it carries', () => {
  expect({ dependencies, optionalDependencies }).toEqual(rootDependencies())
})

test('all packages have the version of the root', () => {
  expect(new Set(workspacePackages().map(({ manifest }) => manifest.version))).toEqual(new Set([version]))
})
