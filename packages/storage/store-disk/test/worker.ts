// Writes and collects until it is killed. It prints each step once the repository has acknowledged it.
import { writeSync } from 'node:fs'
import { openDiskRepository } from '@hashloom/store-disk'
import { CID } from 'multiformats/cid'
import { block, text } from './fixtures.ts'

const [directory, name, durability] = process.argv.slice(2)
const repository = await openDiskRepository(directory, { durability })
const { datastore } = repository

async function writeForever() {
  for (let step = 0; ; step++) {
    // Few labels, so that most blocks are garbage that is being reused while it is collected.
    const blocks = [0, 1, 2].map((part) => block((step + part * 7) % 23, part === 0 ? 270_000 : 200))
    const lease = await repository.lease()
    await lease.putMany(blocks.slice(0, 2))
    await new Promise(setImmediate)
    for (let done = false; !done; ) {
      const count = await datastore.get('count')
      done = await repository.commit({
        blocks: blocks.slice(2),
        conditions: [{ key: 'count', value: count }],
        changes: [
          { key: 'count', value: text(Number(Buffer.from(count ?? '0')) + 1) },
          { key: `done/${name}/${step}`, value: new Uint8Array(0) },
          { key: `root/${name}`, value: text(blocks.map(({ cid }) => cid)) },
        ],
      })
    }
    await lease.release()
    for (const { cid } of blocks) await repository.blocks.get(cid)
    writeSync(1, `done/${name}/${step}\n`)
  }
}

async function collectForever() {
  for (;;) {
    const collection = await repository.startCollection()
    const live = []
    for await (const { value } of datastore.range({ prefix: 'root/' }))
      live.push(...Buffer.from(value).toString().split(','))
    for await (const _ of collection.sweep((cid) => live.some((kept) => CID.parse(kept).equals(cid))));
    await collection.end()
    await new Promise(setImmediate)
  }
}

await Promise.all([writeForever(), collectForever()])
