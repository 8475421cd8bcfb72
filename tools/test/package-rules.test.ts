import { expect, test } from 'vitest'
import { fileCycles, packageCycles } from '../checks/cycles.ts'
import { internalImports, privateContracts } from '../checks/public-only.ts'

const source = (path) => ({ 'hashloom-source': `./${path}` })
const packageOf = (layer, name, manifest = {}) => ({
  layer,
  name,
  manifest: { name: `@hashloom/${name}`, ...manifest },
})

const log = packageOf('db', 'log', {
  exports: { '.': source('src/a.ts') },
  imports: { '#platform': { node: source('src/node.ts'), default: source('src/a.ts') } },
})
const cyclesWith = (text) =>
  fileCycles(
    log,
    new Map([
      ['src/a.ts', "import './deep/b.ts'; import './c.ts'"],
      ['src/deep/b.ts', text],
      ['src/c.ts', ''],
    ]),
  )

test.each([
  "import '../a.ts'",
  "import type { A } from '../a.ts'",
  "export type * from '../a.ts'",
  "type A = import('../a.ts').A",
  "await import('../a.ts')",
  "import '#platform'",
  "import '@hashloom/log'",
])('%s closes a cycle of files, which is reported once', (text) => {
  expect(cyclesWith(text)).toEqual(['packages/db/log: a cycle of files: src/a.ts → src/deep/b.ts → src/a.ts'])
})

test('two ways to one file are no cycle', () => {
  expect(cyclesWith("import '../c.ts'")).toEqual([])
})

test.each([
  ['dependencies', 1],
  ['optionalDependencies', 1],
  ['peerDependencies', 1],
  ['devDependencies', 0],
])('packages that meet again through %s make %i cycle', (field, count) => {
  const all = [
    packageOf('db', 'log', { dependencies: { '@hashloom/entry': 'workspace:^' } }),
    packageOf('db', 'entry', { [field]: { '@hashloom/log': 'workspace:^' } }),
  ]
  expect(packageCycles(all)).toHaveLength(count)
})

test.each([
  [{ exports: { './internal': source('src/b.ts') } }, '', 'exports @hashloom/log/internal'],
  [{ exports: { './node/internal': source('src/b.ts') } }, '', 'exports @hashloom/log/node/internal'],
  [{ dependencies: { '@hashloom/entry': 'workspace:*' } }, '', 'write workspace:^'],
  [{ peerDependencies: { '@hashloom/entry': '0.1.0' } }, '', 'write workspace:^'],
  [{}, 'export interface A {\n  /** @internal */\n  b: 1\n}', 'marks a member @internal'],
])('%j %j is refused below apps, and only there', (manifest, text, problem) => {
  const files = new Map([['src/a.ts', text]])
  expect(privateContracts(packageOf('db', 'log', manifest), files)).toEqual([expect.stringContaining(problem)])
  expect(privateContracts(packageOf('apps', 'log', manifest), files)).toEqual([])
})

test.each([
  ["import { a } from '@hashloom/log/internal'", 1],
  ["await import('@hashloom/log/internal/node')", 1],
  ["import { a } from '@hashloom/rpc/internal'", 0],
  ["import { a } from '@hashloom/log' // not @hashloom/log/internal", 0],
])('in any file, %s is %i offence', (text, count) => {
  expect(internalImports('tools/a.ts', text, [log, packageOf('apps', 'rpc')])).toHaveLength(count)
})
