import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../testing/paths.ts'
import { apiPages } from './api.ts'

const pages = await apiPages()
const folder = join(root, 'docs', 'api')
rmSync(folder, { recursive: true, force: true })
mkdirSync(folder)
for (const [name, text] of pages) writeFileSync(join(folder, name), text)
