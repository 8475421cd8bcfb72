import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { commandPages } from '../release/command-pages.ts'

test('the lists of flags, routes and keys are current; `npm run api` makes them anew', async () => {
  for (const [path, text] of await commandPages()) expect(readFileSync(path, 'utf8'), path).toBe(text)
})
