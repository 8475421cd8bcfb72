// Builds a search log of chat messages on disk, then counts the blocks that each kind of read takes.
import type { Block, Durability } from '@hashloom/interface'
import { empty, restore, type SearchLog } from '@hashloom/search-log'
import { openDiskRepository } from '@hashloom/store-disk'
import type { CID } from 'multiformats/cid'

const [directory, count, durability] = [process.argv[2]!, Number(process.argv[3]), process.argv[4] as Durability]

/** Eight words from a vocabulary of 50,000 in which a few are common, and one that no other message has. */
function* messages(): Generator<object> {
  let state = 1
  function word(): string {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return `w${Math.floor(50_000 ** (state / 2 ** 32)).toString(36)}`
  }
  for (let n = 0; n < count; n++)
    yield {
      from: `user${n % 500}`,
      date: 1.7e12 + n * 1000,
      body: `${Array.from({ length: 8 }, word).join(' ')} only${n}`,
    }
}

const repository = await openDiskRepository(directory, { durability })
const lease = await repository.lease()
let [written, read] = [0, 0]
const blocks = {
  get(cid: CID) {
    read++
    return repository.blocks.get(cid)
  },
  putMany(batch: readonly Block[]) {
    written += batch.length
    return lease.putMany(batch)
  },
}
const start = performance.now()
const cid = await (await empty(blocks).concat(messages())).persist()
await lease.release()
const seconds = (performance.now() - start) / 1000

/** The most blocks that `work` reads, over 20 places in the log, each from a fresh restore. */
async function mostRead(work: (log: SearchLog, index: number) => Promise<boolean>): Promise<number> {
  let most = 0
  for (let step = 0; step < 20; step++) {
    read = 0
    if (!(await work(await restore(blocks, cid), Math.floor((count * step) / 20))))
      throw new Error('a read gave the wrong result')
    most = Math.max(most, read)
  }
  return most
}
const find = await mostRead(
  async (log, index) =>
    String((await log.iterator({ filter: { body: `only${index}` } }).all()).map((found) => found.index)) ===
    String(index),
)
const get = await mostRead(async (log, index) => (await log.get(index)) !== undefined)
await repository.close()
const note = `${written} blocks; a word that occurs once reads ${find} (${((100 * find) / written).toFixed(2)}%), get reads ${get}`
console.log(JSON.stringify({ seconds, result: String(cid), note }))
