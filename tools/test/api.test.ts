import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '#testing/paths.ts'
import { apiPages } from '../release/api.ts'

test('the API reference is current: after a change to the public surface, run `npm run api`', async () => {
  const folder = join(root, 'docs', 'api')
  const committed = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')])
  expect(Object.fromEntries(committed)).toEqual(Object.fromEntries(await apiPages()))
})
