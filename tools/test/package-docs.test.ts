import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { workspacePackages } from '../checks/packages.ts'
import { declaredIn } from '../release/declared.ts'
import { currentReadme, documentationGaps, entryGaps, undocumented } from '../release/package-docs.ts'

const packages = workspacePackages()

test('every public name has a doc comment, and every entry point a purpose: `npm run docs` lists what lacks one', async () => {
  expect(await documentationGaps(packages)).toEqual([])
})

test('every README shows the example of its entry point: `npm run docs` copies it', () => {
  const stale = packages.filter((own) => readFileSync(join(own.directory, 'README.md'), 'utf8') !== currentReadme(own))
  expect(stale.map(({ name }) => name)).toEqual([])
})

test('the diagram of the architecture has every package, in its layer', () => {
  const boxes = readFileSync(join(root, 'docs/architecture.md'), 'utf8').matchAll(/(\w+)\["<b>\1<\/b><br>(.*)"\]/g)
  const shown = [...boxes].flatMap(([, layer, names]) => names.split(/ · |<br>/).map((name) => `${layer}/${name}`))
  const layers = new Set(packages.map(({ layer }) => layer))
  expect(shown.filter((path) => layers.has(path.split('/')[0])).sort()).toEqual(
    packages.map(({ layer, name }) => `${layer}/${name}`).sort(),
  )
})

test('names and members without a comment are found, but not private, inherited or overloaded ones', () => {
  const declarations = `
    interface Base {
      /** In bytes. */
      size: number
      name: string
    }
    /** A file. */
    declare class File implements Base {
      #private
      constructor()
      size: number
      /** */
      close(): void
    }
    /** By path. */
    declare function open(path: string): File
    declare function open(id: number): File
    // Not a doc comment.
    declare const limit: number
    export { File, limit as LIMIT, open }`
  expect(undocumented(declaredIn(declarations))).toEqual(['Base.name', 'File.close', 'LIMIT'])
})

test('an entry point needs a purpose, and the main one also an example that runs', () => {
  const example = (kind) => ` * @example\n * \`\`\`${kind}\n * run()\n * \`\`\`\n */`
  expect(entryGaps(`/**\n * Runs.\n${example('js')}`, true)).toEqual([])
  expect(entryGaps('/** Runs. */', false)).toEqual([])
  expect(entryGaps(`/**\n * Runs.\n${example('ts')}`, true)).toEqual([expect.stringContaining('@example')])
  expect(entryGaps(`/**\n${example('js')}`, true)).toEqual([expect.stringContaining('what it is for')])
  expect(entryGaps('export {}', true)).toHaveLength(2)
})
