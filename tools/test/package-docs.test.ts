import { expect, test } from 'vitest'
import { declaredIn } from '../release/declared.ts'
import { entryGaps, undocumented } from '../release/package-docs.ts'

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
