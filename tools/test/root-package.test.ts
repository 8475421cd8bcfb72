import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { workspacePackages } from '../checks/packages.ts'
import { rootDependencies } from '../release/root-package.ts'

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

test('the root declares the libraries of all the packages, since it carries them', () => {
  const { dependencies, optionalDependencies, peerDependencies } = manifest
  expect({ dependencies, optionalDependencies, peerDependencies }).toEqual(rootDependencies())
})

test('all packages have the version of the root', () => {
  expect(new Set(workspacePackages().map((own) => own.manifest.version))).toEqual(new Set([manifest.version]))
})
