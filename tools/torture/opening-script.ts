// node opening-script.ts create <folder> <name>: makes one repository after another, and writes a key to each.
// node opening-script.ts reindex <directory>: deletes the block index and opens the repository, again and again.
import { rmSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { openDiskRepository } from '@hashloom/store-disk'

const [task, path, name = ''] = process.argv.slice(2) as [string, string, string?]
const say = (kind: string, step: number): number => writeSync(1, `${JSON.stringify({ kind, name, step })}\n`)

for (let step = 0; step < 1000; step++) {
  if (task === 'reindex') rmSync(join(path, 'block-index.mdb'), { force: true })
  const repository = await openDiskRepository(task === 'reindex' ? path : join(path, String(step)))
  if (task === 'create') await repository.commit({ changes: [{ key: name, value: Uint8Array.of(1) }] })
  say('done', step)
  await repository.close()
}
