import { expect, test } from 'vitest'
import { brokenRules } from '../checks/import-rules.ts'

const layers = { keys: 'core', 'store-disk': 'storage', importer: 'files', log: 'db', access: 'db', node: 'apps' }
const dependencies = Object.fromEntries([
  ...Object.keys(layers).map((name) => [`@hashloom/${name}`, '*']),
  ['helia', '*'],
])
const all = Object.entries(layers).map(([name, layer]) => ({
  name,
  layer,
  manifest: { name: `@hashloom/${name}`, dependencies, exports: { './node': { 'hashloom-source': './src/node.ts' } } },
}))
const check = (name, path, text) =>
  brokenRules(
    all.find((each) => each.name === name),
    all,
    new Map([[path, text]]),
  )

test.each([
  ['keys', "import '@hashloom/log'", 'core may not import db'],
  ['importer', "export type { A } from '@hashloom/log'", 'files may not import db'],
  ['log', "await import('@hashloom/importer')", 'db may not import files'],
  ['log', "export * from '@hashloom/access'", 'has to be handed'],
  ['log', "import 'node:fs'", 'a browser lacks'],
  ['log', 'Buffer.from([])', 'uses Buffer'],
  ['log', "import './node/fast.ts'", 'for Node only'],
  ['node', "import '@hashloom/store-disk'", 'for Node only'],
  ['node', "import '@hashloom/importer/node'", 'for Node only'],
  ['log', "import '../../access/src/index.ts'", 'outside the package'],
  ['log', "import 'left-pad'", 'does not declare'],
  ['node', "import 'helia'", 'a peer to test against'],
  ['log', 'let count = 0', 'count is module-level state'],
  ['log', 'export const registry = new Map()', 'registry is module-level state'],
])('in %s, %s breaks a rule', (name, text, problem) => {
  expect(check(name, 'src/a.ts', text)).toEqual([expect.stringContaining(problem)])
})

test.each([
  ['log', 'src/a.ts', "import '@hashloom/keys'; const kinds = new Set(['a'])"],
  ['log', 'src/node/a.ts', "import 'node:fs'; Buffer.from([])"],
  ['store-disk', 'src/a.ts', "import 'node:fs'"],
  ['node', 'src/node/a.ts', "import '@hashloom/store-disk'"],
])('in %s/%s, %s is allowed', (name, path, text) => {
  expect(check(name, path, text)).toEqual([])
})
