import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseSync } from 'oxc-parser'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { apiPages } from '../release/api.ts'
import { readable } from '../release/readable.ts'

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

test('each block of the reference is TypeScript, in which no comment shares a line with code', () => {
  const blocks = [...pages.values()].flatMap((page) => [...page.matchAll(/^```ts\n([\s\S]*?)^```$/gm)])
  expect(blocks.length).toBeGreaterThanOrEqual(pages.size - 1)
  for (const [, block] of blocks) {
    expect(block.split('\n').filter((line) => /\S.*\/\*\*|\*\/.*\S/.test(line.replace(/`.*?`/g, '')))).toEqual([])
    expect(parseSync('page.d.ts', block).errors).toEqual([])
  }
})

test('a comment stands above its own member, and its text is left alone', () => {
  const bundled = [
    '//#region a.d.ts',
    'declare const prices: {',
    '  /** Costs $5. */tea?: Cup$1 | undefined; /**',
    '  * Or this.',
    '  */',
    '  milk: Cup | undefined;',
    '};',
  ]
  expect(readable(bundled.join('\n')).split('\n')).toEqual([
    'const prices: {',
    '  /** Costs $5. */',
    '  tea?: Cup;',
    '  /**',
    '   * Or this.',
    '   */',
    '  milk: Cup | undefined;',
    '};',
  ])
})
