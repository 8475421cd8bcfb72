import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { assembleAll } from '../wasm/assemble.ts'

test('each WebAssembly module is what its source gives; `npm run wasm` makes them anew', async () => {
  const files = await assembleAll()
  expect(files).not.toEqual([])
  for (const [path, text] of files) expect(readFileSync(path, 'utf8'), path).toBe(text)
})
