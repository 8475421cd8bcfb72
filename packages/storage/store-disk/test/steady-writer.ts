import { openDiskRepository } from '@hashloom/store-disk'
import { block, text } from './fixtures.ts'

// Prints a line for each write that has landed, until its input ends. It deletes as it goes, so its pack has waste, and
// now and then a second opening folds the journal as it closes.
const directory = process.argv[2]!
const repository = await openDiskRepository(directory, { durability: 'process' })
let stopped = false
process.stdin.on('end', () => (stopped = true)).resume()
for (let count = 0; !stopped; count++) {
  const writer = count % 20 === 10 ? await openDiskRepository(directory) : repository
  const waste = block(`waste ${count}`)
  await writer.commit({
    blocks: [waste, block(`steady ${count}`)],
    changes: [{ key: `steady ${count}`, value: text(count) }],
  })
  await writer.blocks.delete(waste.cid)
  if (writer !== repository) await writer.close()
  console.log(count)
  await new Promise((resolve) => setTimeout(resolve, 2))
}
await repository.close()
