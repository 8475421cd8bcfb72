// node suspended-script.ts <directory> <call>: suspends itself inside a commit, with the repository's lock in hand.
// <call> is the function of `fs` at which it stops: `writeSync` for the append, `fdatasyncSync` for the fold.
import fs from 'node:fs'
import { openDiskRepository } from '@hashloom/store-disk'

const [directory, call] = process.argv.slice(2) as [string, 'writeSync' | 'fdatasyncSync']
const repository = await openDiskRepository(directory)
const [real, { writeSync }] = [fs[call] as (...args: unknown[]) => number, fs]
fs[call] = (...args: unknown[]): number => {
  fs[call] = real
  writeSync(1, 'stopping\n')
  process.kill(process.pid, 'SIGSTOP')
  return real(...args)
}
// So many that the fold on closing takes several steps, and flushes before the first.
const changes = Array.from({ length: 5000 }, (_, index) => ({ key: `suspended/${index}`, value: Uint8Array.of(1) }))
await repository.commit({ changes })
await repository.close()
