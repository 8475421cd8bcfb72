import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'

test('a local keyvalue database bundles for a browser to at most 60 kB gzipped', async () => {
  const contents = `
    export { ipfsAccess } from '@hashloom/access'
    export { memoryRepository } from '@hashloom/blockstore'
    export { createDatabases } from '@hashloom/database'
    export { createIdentity } from '@hashloom/identity'
    export { keyvalue } from '@hashloom/stores'`
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    conditions: ['hashloom-source'],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  })
  expect(gzipSync(outputFiles[0]!.contents).length).toBeLessThanOrEqual(60_000)
})
