import { writeFileSync } from 'node:fs'
import { commandPages } from './command-pages.ts'

for (const [path, text] of await commandPages()) writeFileSync(path, text)
