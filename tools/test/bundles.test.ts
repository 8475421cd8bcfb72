import { expect, test } from 'vitest'
import { bundleSize, IMPORTER, KEYVALUE_IN } from '../bench/bundles.ts'
import { NODE_ONLY } from '../checks/import-rules.ts'
import { entryPoints, workspacePackages } from '../checks/packages.ts'
import { bundleForBrowser } from '../peers/chromium.ts'

test('the importer with a fixed chunker is at most 25 kB, minified and gzipped', async () => {
  expect(await bundleSize(IMPORTER)).toBeLessThanOrEqual(25_000)
})

test.each(Object.entries(KEYVALUE_IN))(
  'a keyvalue database in %s is at most 60 kB, minified and gzipped',
  async (_, source) => {
    expect(await bundleSize(source)).toBeLessThanOrEqual(60_000)
  },
)

test('every package that is not for Node only bundles for a browser, with no polyfill', async () => {
  const portable = workspacePackages().filter(({ name }) => !NODE_ONLY.includes(name))
  const entries = portable
    .flatMap(entryPoints)
    .filter(({ specifier, source }) => specifier.split('/').length === 2 || !source.startsWith('src/node'))
  const bundle = await bundleForBrowser(
    entries.map(({ specifier }, index) => `export * as m${index} from '${specifier}'`).join('\n'),
  )
  expect(bundle.match(/(?:from|import|require)\(?"node:[^"]*"/g)).toBeNull()
})
