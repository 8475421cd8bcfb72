import { writeFileSync } from 'node:fs'
import { assembleAll } from './assemble.ts'

for (const [path, text] of await assembleAll()) writeFileSync(path, text)
