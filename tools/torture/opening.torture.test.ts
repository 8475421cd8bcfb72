import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { encodeBlock } from '@hashloom/dag'
import { openDiskRepository } from '@hashloom/store-disk'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { effort } from '#testing/effort.ts'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { runAndKill } from './kill.ts'

const DELAYS = fc.sample(fc.nat(60), { numRuns: effort(3, 50), unbiased: true })
const script = await bundleScript(new URL('opening-script.ts', import.meta.url))

test(`a repository opens after the two processes that were making it are killed, ${DELAYS.length} times`, async () => {
  for (const delay of DELAYS) {
    const folder = temporaryDirectory()
    const lives = ['a', 'b'].map((name) => runAndKill(script, ['create', folder, name], { after: 'done', delay }))
    const said = (await Promise.all(lives)).flat()
    for (const made of readdirSync(folder)) {
      const repository = await openDiskRepository(join(folder, made))
      for (const { name, step } of said) {
        if (String(step) === made) expect(await repository.datastore.get(name)).toEqual(Uint8Array.of(1))
      }
      expect(await repository.commit({ changes: [{ key: 'later', value: Uint8Array.of(2) }] })).toBe(true)
      await repository.close()
    }
  }
})

test(`no block is lost when the rebuilding of the block index is killed, ${DELAYS.length} times`, async () => {
  const directory = temporaryDirectory()
  // More than one of the index's transactions holds.
  const blocks = await Promise.all(Array.from({ length: 5000 }, (_, index) => encodeBlock(index)))
  const filled = await openDiskRepository(directory)
  await filled.blocks.putMany(blocks)
  await filled.close()
  for (const delay of DELAYS) {
    await runAndKill(script, ['reindex', directory], { after: 'done', delay })
    const repository = await openDiskRepository(directory)
    expect(await Promise.all(blocks.map(({ cid }) => repository.blocks.has(cid)))).not.toContain(false)
    await repository.close()
  }
})
