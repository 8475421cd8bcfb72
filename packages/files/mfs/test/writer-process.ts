// Writes files into the repository that its arguments name, and prints each path once its write has resolved.
import { writeSync } from 'node:fs'
import { openDiskRepository } from '@hashloom/store-disk'
import { createMfs } from '../src/index.ts'

const [directory, name, count] = process.argv.slice(2)
const repository = await openDiskRepository(directory!, { durability: 'process' })
const files = createMfs(repository)
for (let i = 0; i < Number(count); i++) {
  const path = `/d/${name}-${i}`
  await files.write(path, path, { create: true, parents: true })
  await files.write('/log', `${path}\n`, { create: true, append: true })
  writeSync(1, `${path}\n`)
}
await repository.close()
