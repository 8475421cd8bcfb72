import * as all from '@hashloom/conformance'
import * as core from '@hashloom/conformance-core'
import { expect, test } from 'vitest'
import { withDependencies, workspacePackages } from '../../../../tools/checks/packages.ts'

test('the suites that need no database install only the interfaces and multiformats', () => {
  const installed = withDependencies(['conformance-core'], workspacePackages())
  const names = installed.flatMap(({ manifest }) => Object.keys(manifest.dependencies ?? {}))
  expect(new Set(names)).toEqual(new Set(['@hashloom/interface', 'multiformats']))
})

test('each of them can be imported from the whole package too', () => {
  expect({ ...all }).toMatchObject({ ...core })
})
