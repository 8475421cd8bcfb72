// node mfs.js <directory> <durability> <work> <amount>: times one workload on node.files, and prints it as JSON.
import { buildDirectory } from '@hashloom/directory'
import { defaultProfile } from '@hashloom/importer'
import type { Durability } from '@hashloom/interface'
import type { Files } from '@hashloom/mfs'
import { createNode } from '@hashloom/node'
import { seededBytes } from '../../testing/random.ts'

const [directory, durability, work, amountText] = process.argv.slice(2)
const amount = Number(amountText)
let node = await createNode({ directory, durability: durability as Durability })

async function writeAll(files: Files): Promise<void> {
  for (let i = 0; i < amount; i++)
    await files.write(`/d/file-${i}.txt`, `small file ${i}`.padEnd(100), { create: true })
}

async function countBlocks(): Promise<number> {
  let count = 0
  for await (const _ of node.blocks.cids()) count++
  return count
}

/** Each sets the scene, and returns what is timed. */
const WORKS: Record<string, () => Promise<() => Promise<unknown>>> = {
  async writes() {
    await node.files.mkdir('/d')
    return () => writeAll(node.files)
  },
  async transaction() {
    await node.files.mkdir('/d')
    return () => node.files.transaction(writeAll)
  },
  async entry() {
    const { cid, tsize } = await node.add('x')
    const entries = { length: amount, at: (index: number) => ({ name: `file-${index}`, cid, tsize }) }
    await node.files.cp((await buildDirectory(node.blocks, entries, defaultProfile)).cid, '/d')
    return () => node.files.write('/d/new', 'new', { create: true })
  },
  async byte() {
    function* content(): Generator<Uint8Array> {
      for (let done = 0; done < amount; done += 4) yield seededBytes(4 << 20, done)
    }
    await node.add(content(), { toFiles: '/f' })
    return () => node.files.write('/f', 'x', { offset: amount * 2 ** 19 + 5 })
  },
}

const timed = await WORKS[work!]!()
const isOneEdit = work === 'entry' || work === 'byte'
if (isOneEdit) {
  await node.close()
  node = await createNode({ directory, durability: durability as Durability })
}
const before = isOneEdit ? await countBlocks() : 0
const start = performance.now()
await timed()
const seconds = (performance.now() - start) / 1000
const note = isOneEdit ? `${(await countBlocks()) - before} blocks written` : undefined
console.log(JSON.stringify({ seconds, note }))
await node.close()
